/* Sums, a line at a time. */
%{
#include <stdio.h>
%}

%token <int> NUMBER "number" /* no sign */
%token AT_MOST "<="
%nonassoc "<="
%left '+' '-'
%precedence NEG

%%

lines
  : %empty
  | lines sum '\n'   { printf("%d\n", $2); }
  | lines error '\n' { yyerrok; }
  ;

// The loosest comes first here.
sum
  : sum "<=" sum
  | sum '+' sum        { $$ = $1 + $3; }
  | sum '-' sum        { $$ = $1 - $3; }
  | '-' sum %prec NEG
  | NUMBER
  ;
