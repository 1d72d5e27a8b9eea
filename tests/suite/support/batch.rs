//! Many parsers in one program, and many inputs in one run, since rustc and processes take the time.

use super::Sandbox;

impl Sandbox {
    /// Compiles the program `name`. Each grammar's `State`, if it has one, is `Debug`.
    #[track_caller]
    pub fn build_batch(&self, name: &str, grammars: &[String]) {
        let (mut modules, mut arms) = (String::new(), String::new());
        for (index, grammar) in grammars.iter().enumerate() {
            let file = format!("{name}{index}.atg");
            self.write(&file, grammar).cocors(&[&file]).success();
            modules += &format!("mod {name}{index};\n");
            arms += &format!("\"{index}\" => report!({name}{index}, input),\n");
        }
        let main = r#"
            macro_rules! report {
                ($parser:ident, $input:ident) => {{
                    let parsed = $parser::Parser::new($input).parse();
                    parsed.diagnostics.iter().for_each(|it| println!("{it}"));
                    print!("{:?}\0", parsed.state);
                }};
            }
            fn main() {
                let which = std::env::args().nth(1).unwrap();
                for input in std::io::read_to_string(std::io::stdin()).unwrap().split_terminator('\0') {
                    match which.as_str() { ARMS _ => unreachable!() }
                }
            }"#;
        self.write(&format!("{name}.rs"), modules + &main.replace("ARMS", &arms)).compile(name);
    }

    /// For each input its errors, as `LINE:COLUMN: error: text`, and the state afterwards.
    #[track_caller]
    pub fn run_batch(
        &self,
        name: &str,
        grammar: usize,
        inputs: &[String],
    ) -> Vec<(Vec<String>, String)> {
        let input: String = inputs.iter().map(|input| format!("{input}\0")).collect();
        let output = self.run(name, &[&grammar.to_string()], input).success();
        let result = |text: &str| {
            let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
            let state = lines.pop().unwrap();
            (lines, state)
        };
        let results: Vec<_> = output.split_terminator('\0').map(result).collect();
        assert_eq!(results.len(), inputs.len());
        results
    }
}
