/**
 * A small language. This comment holds /* an opener.
 */
grammar Shapes;

@header { import java.util.*; }

program : statement* EOF ;

/// What a line can be.
statement returns [int[] value]
    : 'let' name=ID '=' value=expr ';'   # Let   // declares
    // or else
    | {allowed()}? expr[0] ';' { System.out.println("}"); } # Print
    ;

expr
    : callee=ID '(' ( arguments+=expr ( ',' arguments+=expr )* )? ')' # Call
    | '-' expr                                  # Negation
    | left=expr op=( '*' | '/' ) right=expr     # Product
    | NUMBER                                    # Number
    | ID                                        # Name
    ;

// Tokens

ID     : LETTER ( LETTER | DIGIT )* ;
NUMBER : DIGIT+ ( '.' DIGIT+ )? ; // no exponent
STRING : '"' ( '\\' . | ~["\\\r\n] )* '"' ;
END    : 'end' ;

fragment LETTER : [a-zA-Z_] ;
fragment DIGIT  : [0-9] ;

COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
WS      : [ \t\r\n]+ -> skip ;
OTHER   : . ;
