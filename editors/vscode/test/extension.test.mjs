// Colours grammars as VS Code does, with the TextMate grammar in the packed extension.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { test } from "node:test";
import { strFromU8, unzipSync } from "fflate";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const archive = unzipSync(readFileSync("cocors.vsix"));
/** @param {string} path */
const packed = (path) => strFromU8(archive[posix.join("extension", path)] ?? assert.fail(`no ${path}`));
const manifest = JSON.parse(packed("package.json"));

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
/** @type {Record<string, string>} */
const sources = {
  "source.cocol": packed(manifest.contributes.grammars[0].path),
  "source.rust": readFileSync("node_modules/tm-grammars/grammars/rust.json", "utf8"),
};
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(sources[scope]),
});
const grammar = (await registry.loadGrammar("source.cocol")) ?? assert.fail("the grammar does not load");

/**
 * @param {string} text
 * @returns {{ line: string, text: string, scopes: string[] }[]}
 */
function tokenize(text) {
  let state = textmate.INITIAL;
  return text.split(/\r?\n/).flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((it) => ({ line, text: line.slice(it.startIndex, it.endIndex).trim(), scopes: it.scopes }));
  });
}

test("the package holds what its manifest names", () => {
  assert.match(packed(manifest.main), /cocors\.restart/);
  assert.ok(JSON.parse(packed(manifest.contributes.languages[0].configuration)).comments);
});

test("the notation and the Rust in it get their own scopes", () => {
  const tokens = tokenize(String.raw`use std::fmt;
COMPILER G
  struct TOKENS_SEEN;
CHARACTERS
  upper = \p{Lu} - '\n' - "\". /* a /* nested */ comment */
PRODUCTIONS
  G<out all: Vec<Box<dyn Fn() -> &'src str>>> CALLED "it"
  = IF(self.is((1), ")")) first:A  #One  (. let end = ".)"; Some(..); .) B
  | SAME C!(d)<. a > b .>                (. while open {
                                            } // last .)
    E.`);
  for (const [text, scope] of [
    ["use", "keyword.other.rust"],
    ["struct", "keyword.declaration.struct.rust"],
    ["CHARACTERS", "keyword.control.section.cocol"],
    ["\\p{Lu}", "constant.other.character-class.cocol"],
    ["\\n", "constant.character.escape.cocol"],
    ["comment", "comment.block.cocol"],
    ["out", "storage.modifier.cocol"],
    ["src", "entity.name.type.lifetime.rust"],
    ["CALLED", "keyword.other.cocol"],
    ["self", "variable.language.self.rust"],
    ["first", "variable.other.property.cocol"],
    ["#One", "entity.name.tag.cocol"],
    ["let", "storage.type.rust"],
    ["while", "keyword.control.rust"],
    ["// last", "comment.line.double-slash.rust"],
  ]) {
    const scopes = tokens.find((token) => token.text === text)?.scopes ?? [];
    assert.ok(scopes.join(" ").split(" ").includes(scope), `${text} has ${scopes}`);
  }
  for (const name of ["A", "B", "C!", "E"]) {
    assert.deepEqual(tokens.find((it) => it.text === name)?.scopes, ["source.cocol", "entity.name.function.cocol"], name);
  }
});

test("no string, comment or piece of Rust runs on in the project's grammars", () => {
  const names = readdirSync("../../grammars").filter((name) => name.endsWith(".atg"));
  assert.ok(names.length > 0);
  for (const name of names) {
    const tokens = tokenize(readFileSync(`../../grammars/${name}`, "utf8"));
    // In the house layout, only the notation itself has these at the start of a line.
    const marks = tokens.filter((it, at) => /^( {2}[=|]|PRODUCTIONS|END )/.test(it.line) && it.line !== tokens[at - 1]?.line);
    for (const { line, scopes } of marks) {
      assert.ok(scopes.every((scope) => /^(source|keyword)\..*cocol$/.test(scope)), `${name}: ${line}: ${scopes}`);
    }
  }
});
