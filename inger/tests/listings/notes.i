module notes;

int counter;
float counter;

area: float width, height -> float
{
    if (width = 0) { return heigth; }
    printint(width % 2);
    return area(width);
}
