module jumps;

a: void -> void { return 1; }   //! error: takes no value
b: void -> int { return; }      //! error: needs a value

c: int n -> void
{
    switch (n) { default { break; } }       //! error: `break` outside a loop
    continue;                               //! error: `continue` outside a loop
    label here;
    label here;                             //! error: is repeated
    goto_considered_harmful nowhere;        //! error: has no label `nowhere`
    n = 1;
}

d: void -> int
{
    label here;                             //! error: is repeated
    goto_considered_harmful there;          //! error: has no label `there`
}

e: void -> void { label there; }
