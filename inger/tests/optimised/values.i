module values;
#import "math.ih"
int g, h, table[10];

constants_decide_branches: int a -> int
{
    int limit = 6 * 7;
    if (limit > 40) { return a * 8 + (limit - 2) + 2; }
    return g;
}

equal_values_are_shared: int a, b -> int { return (a + b) * (b + a) + a / 10 + a % 10; }

loads_pass_other_stores: int *p -> int
{
    g = 1;
    h = 2;
    int before = g;
    *p = 3;
    return before + g;
}

neighbours_share_an_address: int i; int *p -> int { return table[i] + table[i + 1] + p[i + 1]; }

floats_are_not_regrouped: float x -> float { return sqrt(x + 1.0 + 2.0) / 4.0 + x * 0.0; }

a_pointer_to_a_local_goes: int a -> int
{
    int *p = &a;
    *p = *p + 1;
    return a;
}

shifts_make_a_rotation: int a -> int { return (a >> 8 & 0xffffff) | a << 24; }

short_arms_make_a_selection: int a, b -> int
{
    if (a % 2 == 0) { b = b + 3; }
    return b;
}
