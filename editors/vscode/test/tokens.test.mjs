// Tokenises the examples with the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import test from "node:test";

const require = createRequire(import.meta.url);
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")).buffer);
const path = require.resolve("../syntaxes/knap.tmLanguage.json");
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(readFileSync(path, "utf8"), path),
}).loadGrammar("source.knap");

function tokens(line) {
  const all = grammar.tokenizeLine(line, textmate.INITIAL).tokens;
  return all.map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes.at(-1).split(".")[0]]);
}

test("each statement of the examples starts with a keyword, and each comment is one token", () => {
  const folder = join(import.meta.dirname, "../../../examples");
  const scripts = readdirSync(folder).filter((name) => name.endsWith(".kn"));
  const lines = scripts.flatMap((name) => readFileSync(join(folder, name), "utf8").split("\n"));
  assert.ok(lines.length > 100);
  for (const line of lines) {
    if (/^[a-z]/.test(line)) assert.equal(tokens(line)[0][1], "keyword", line);
    if (line.includes("#")) assert.deepEqual(tokens(line).at(-1), [line.slice(line.indexOf("#")), "comment"]);
  }
});

test("a keyword inside a name or a string is none", () => {
  const named = tokens('draw free_product in1 order\' 2x to "a # in"').filter(([, scope]) => scope !== "source");
  const expected = ["keyword", "support", "variable", "variable", "constant", "variable", "keyword", "string"];
  assert.deepEqual(named.map(([, scope]) => scope), expected);
});
