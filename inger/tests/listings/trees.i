module trees;
#import "printint.ih"

char *names[2], title[8] = "sums";

sum: int rows[][3]; int count -> float
{
    float total;
    while (count > 0) {
        int *row = rows[count = count - 1];
        if (*row < 0) { continue; } else if (!true) { break; } else { total = total + -row[1] * 0.5; }
    }
    return total;
}

start main: void -> void
{
    label again;
    switch (title[0]) {
        case 's' { printint(sum(0, 0) > 1 ? 1 : 2); }
        default { goto_considered_harmful again; }
    }
}
