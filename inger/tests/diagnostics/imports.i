module imports;

#import "stdio.ih"
#import "stdio.ih"
#import "absent.ih"             //! error: cannot find the header "absent.ih"

f: void -> void { perhaps_from_the_absent_header(); }
