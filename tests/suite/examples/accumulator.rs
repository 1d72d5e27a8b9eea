//! Each instruction of the accumulator machine, with results that were worked out from its definition.

use std::collections::BTreeSet;

use crate::support::{Sandbox, shared};

/// The instruction's bytes, a program that ends with it, and then A, X, SP and the flags.
/// `V` is at F0, and holds 200 and 7. The input is ` -2 fF 101!`.
const CASES: &[(&str, &str, &str)] = &[
    ("00", "NOP", "00 00 00 ---"),
    ("01", "LDI 200/CLA", "00 00 00 ---"),
    ("02", "CMC/CLC", "00 00 00 ---"),
    ("03", "INX/CLX", "00 00 00 -P-"),
    ("04", "CMC", "00 00 00 --C"),
    ("04", "CMC/CMC", "00 00 00 ---"),
    ("05", "LDI 255/INC", "00 00 00 ZP-"),
    ("06", "DEC", "FF 00 00 ---"),
    ("07", "CMC/INX", "00 01 00 -PC"),
    ("08", "LDI 0/DEX", "00 FF 00 ---"),
    ("09", "LDI 9/CPI 9/TAX", "09 09 00 ZP-"),
    ("0A", "LDI 0/INI", "FE 00 00 ---"),
    ("0B", "INI/LDI 0/INH", "FF 00 00 ---"),
    ("0C", "INI/INH/INB", "05 00 00 -P-"),
    ("0D", "INI/INH/INB/LDI 0/INA", "21 00 00 -P-"),
    ("13", "DEC/PSH", "FF 00 FF ---"),
    ("19 FF", "LDI 9/PSH/CLA/LDA 255", "09 00 FF -P-"),
    ("14", "PSH/LDI 200/POP", "00 00 00 ZP-"),
    ("15", "LDI 129/SHL", "02 00 00 -PC"),
    ("15", "CMC/LDI 64/SHL", "80 00 00 ---"),
    ("16", "LDI 1/SHR", "00 00 00 ZPC"),
    ("16", "CMC/LDI 130/SHR", "41 00 00 -P-"),
    ("17", "LDI * + 3/PSH/RET", "04 00 00 -P-"),
    ("19 F0", "INX/LDA V", "C8 01 00 ---"),
    ("1A F2", "DEX/LDX V + 2", "07 FF 00 -P-"),
    ("1B 00", "LDI 0", "00 00 00 ZP-"),
    ("1C F0", "LSP V", "00 00 C8 ---"),
    ("1D 07", "LSI 7", "00 00 07 ---"),
    ("1E F0", "INX/INC/STA V", "01 01 00 -P-"),
    ("1C F0", "INX/INC/STA V/LSP V", "01 01 01 -P-"),
    ("1F F0", "INX/INC/STX V", "01 01 00 -P-"),
    ("1C F1", "INX/INC/STX V/LSP V + 1", "01 01 01 -P-"),
    ("20 F0", "LDI 56/ADD V", "00 00 00 ZPC"),
    ("21 F0", "CMC/INX/ADX V", "07 01 00 -P-"),
    ("22 FE", "INC/ADI 254", "FF 00 00 ---"),
    ("23 F0", "CMC/LDI 55/ADC V", "00 00 00 ZPC"),
    ("24 F0", "CMC/INX/ACX V", "08 01 00 -P-"),
    ("25 FF", "CMC/LDI 255/ACI 255", "FF 00 00 --C"),
    ("26 F0", "SUB V", "38 00 00 -PC"),
    ("27 F0", "CMC/INX/LDI 7/SBX V", "00 01 00 ZP-"),
    ("28 01", "SBI 1", "FF 00 00 --C"),
    ("29 F0", "CMC/LDI 200/SBC V", "FF 00 00 --C"),
    ("2A F0", "CMC/INX/LDI 8/SCX V", "00 01 00 ZP-"),
    ("2B FF", "CMC/SCI 255", "00 00 00 ZPC"),
    ("2C F0", "CMC/LDI 200/CMP V", "C8 00 00 ZP-"),
    ("2D F0", "INX/LDI 6/CPX V", "06 01 00 --C"),
    ("2E 01", "LDI 200/CPI 1", "C8 00 00 ---"),
    ("2F F0", "CMC/LDI 15/ANA V", "08 00 00 -P-"),
    ("30 F0", "INX/LDI 8/ANX V", "00 01 00 ZP-"),
    ("31 81", "DEC/ANI 129", "81 00 00 ---"),
    ("32 F0", "CMC/LDI 9/ORA V", "C9 00 00 ---"),
    ("33 F0", "INX/LDI 9/ORX V", "0F 01 00 -P-"),
    ("34 00", "ORI 0", "00 00 00 ZP-"),
    ("3C 02", "JSR * + 1", "00 00 FF ---"),
    ("14", "JSR * + 2/HLT/POP", "02 00 00 -P-"),
];

/// A jump's opcode, and whether it is taken with the flags `---`, `ZP-`, `-P-` and `--C`.
const JUMPS: &[(&str, &str, &str)] = &[
    ("35", "BRN", " 1 1 1 1"),
    ("36", "BZE", " 0 1 0 0"),
    ("37", "BNZ", " 1 0 1 1"),
    ("38", "BPZ", " 0 1 1 0"),
    ("39", "BNG", " 1 0 0 1"),
    ("3A", "BCC", " 1 1 1 0"),
    ("3B", "BCS", " 0 0 0 1"),
];

#[test]
fn assembles_and_runs() {
    let sandbox = super::check("accumulator");
    each_instruction_has_its_opcode_and_effect(&sandbox);
    errors_are_listed_and_expansion_is_bounded(&sandbox);
    the_examples_of_the_definition_give_their_results(&sandbox);
}

fn each_instruction_has_its_opcode_and_effect(sandbox: &Sandbox) {
    let run = |pragma: &str, program: &str| {
        let lines = program.replace('/', "\n ");
        sandbox.write("input", format!("{pragma}\n {lines}\n HLT\n ORG 240\nV DC 200\n DC 7"));
        sandbox.run("accumulator", &["input"], " -2 fF 101!").success()
    };
    let mut opcodes = BTreeSet::new();
    let mut assert_bytes = |listing: &str, bytes: &str, instruction: &str| {
        let line = listing.lines().rfind(|it| it.ends_with(&format!("    {instruction}"))).unwrap();
        assert!(line[4..].starts_with(bytes), "{line}");
        opcodes.insert(bytes[..2].to_owned());
    };

    for (bytes, program, registers) in CASES {
        let output = run("$LIST $TRACE", program);
        assert_bytes(&output, bytes, program.rsplit('/').next().unwrap());
        let last: Vec<&str> = output.lines().last().unwrap().split_whitespace().collect();
        assert_eq!([last[3], last[5], last[7], last[8]].join(" "), *registers, "{program}");
    }
    for (opcode, jump, taken) in JUMPS {
        let trials = ["ORI 128", "CLA/ORI 0", "CLA/ORI 1", "CLA/SBI 1"]
            .map(|flags| format!("{flags}/{jump} * + 4/CLA/BRN * + 3/LDI 1/OTC"));
        let output = run("$LIST", &trials.join("/"));
        assert_bytes(&output, opcode, &format!("{jump} * + 4"));
        assert_eq!(output.lines().last(), Some(*taken), "{jump}");
    }
    let output = run("$LIST", "LDI 138/OTI/OTC/OTH/OTB/LDI 65/OTA");
    assert_eq!(output.lines().last(), Some(" -118 138 8A 10001010A"));
    for (opcode, name) in (0x0E..).zip(["OTI", "OTC", "OTH", "OTB", "OTA"]).chain([(0x18, "HLT")]) {
        assert_bytes(&output, &format!("{opcode:02X}"), name);
    }
    assert_eq!(opcodes.len(), 0x3D);
}

fn errors_are_listed_and_expansion_is_bounded(sandbox: &Sandbox) {
    assert_eq!(
        sandbox.run("accumulator", &["--format=listing"], "L ORG 4, 5\n HLT\n LDA\n").failure(1),
        " --> <stdin>
1 | L ORG 4, 5
  | ^ error: `L` is a label, and `ORG` takes none
  |   ^^^ error: `ORG` takes one address, not a list
2 |  HLT
3 |  LDA
  |  ^^^ error: `LDA` needs an address
"
    );

    // Without a cycle, 40 macros can still ask for 2 to the 40 lines.
    let doubling: String =
        (1..40).map(|n| format!("M{n} MAC\n M{0}\n M{0}\n END\n", n - 1)).collect();
    let errors =
        sandbox.run("accumulator", &[], format!("M0 MAC\n END\n{doubling} M39")).failure(1);
    assert!(errors.contains("the limit is 100000 lines"), "{errors}");
}

/// There a program is followed by its bytes, and by lines such as: - input `9` gives `' 09'`
fn the_examples_of_the_definition_give_their_results(sandbox: &Sandbox) {
    let Some(path) = shared("textbook.md") else { return };
    let page = std::fs::read_to_string(path).unwrap();
    let (parts, mut runs) = (page.split("```\n").collect::<Vec<_>>(), 0);
    for pair in parts.windows(2).filter(|pair| pair[1].starts_with("Bytes from address 0")) {
        let (program, results) = (pair[0], pair[1].split("\n#").next().unwrap());
        let listing = sandbox.run("accumulator", &[], format!("$LIST\n{program}")).stdout;
        let mut memory = ["FF"; 256];
        for line in listing.lines().take_while(|line| !line.is_empty()) {
            let location = usize::from_str_radix(&line[..2], 16).unwrap();
            for (index, byte) in line[2..line.len().min(9)].split_whitespace().enumerate() {
                memory[location + index] = byte;
            }
        }
        let bytes = memory.join(" ");
        assert_eq!(Some(bytes.trim_end_matches(" FF")), results.split('`').nth(1));

        sandbox.write("input", program);
        for line in results.lines().filter(|line| line.starts_with("- ")) {
            let (input, expected) = line.split_once(" gives `'").unwrap();
            let (input, expected) = (input.split('`').nth(1), expected.trim_end_matches("'`"));
            let ended = sandbox.run("accumulator", &["input"], input.unwrap_or(""));
            match expected.strip_prefix('[') {
                Some(fault) => assert!(ended.failure(1).contains(fault.trim_end_matches(']'))),
                None => assert_eq!(ended.success(), expected),
            }
            runs += 1;
        }
    }
    assert!(runs >= 7);
}
