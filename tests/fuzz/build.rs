fn main() {
    cocors::build("../../grammars/json.atg");
    cocors::Builder::new("../../grammars/lua.atg").tree(true).build();
}
