module hello;
#import "stdio.ih"

start main: void -> void
{
    printstr("Hello, world!\n");
}
