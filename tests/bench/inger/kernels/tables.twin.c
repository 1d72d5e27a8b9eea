// Dynamic programming over ints: a knapsack, shortest paths between all pairs, and long numbers.
#include <stdio.h>

int best[20001], far[160][160], digits[4000];

int larger(int a, int b) { return a > b ? a : b; }

int knapsack(int items, int room)
{
    int item = 0;
    while (item < items) {
        int size = 17 + item * 37 % 211, worth = 5 + item * 91 % 307, left = room;
        while (left >= size) { best[left] = larger(best[left], best[left - size] + worth); left = left - 1; }
        item = item + 1;
    }
    return best[room];
}

int shortest(int n)
{
    int k = 0, sum = 0;
    while (k < n * n) { far[k / n][k % n] = 1 + k * 7919 % 1009; k = k + 1; }
    k = 0;
    while (k < n) {
        int i = 0;
        while (i < n) {
            int j = 0;
            while (j < n) {
                if (far[i][k] + far[k][j] < far[i][j]) { far[i][j] = far[i][k] + far[k][j]; }
                j = j + 1;
            }
            i = i + 1;
        }
        k = k + 1;
    }
    k = 0;
    while (k < n) { sum = sum + far[k][n - 1 - k]; k = k + 1; }
    return sum;
}

int factorial(int n)
{
    int used = 1, factor = 2;
    digits[0] = 1;
    while (factor <= n) {
        int carry = 0, i = 0;
        while (i < used || carry > 0) {
            int product = (i < used ? digits[i] * factor : 0) + carry;
            digits[i] = product % 10000;
            carry = product / 10000;
            i = i + 1;
        }
        used = i;
        factor = factor + 1;
    }
    return digits[used - 1] + used;
}

int main(void)
{
    int round = 0, total = knapsack(2000, 20000);
    while (round < 8) { total = total + shortest(160 - round); round = round + 1; }
    printf("%d %d\n", total, factorial(4000));
}
