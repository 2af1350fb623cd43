// Starts `knap lsp` for .kn files. Highlighting and snippets work without it.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
async function activate() {
  /** @type {string} */
  const command = vscode.workspace.getConfiguration("knap").get("path", "knap");
  client = new LanguageClient("knap", "knap", { command, args: ["lsp"] }, { documentSelector: [{ language: "knap" }] });
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showWarningMessage(`Cannot start "${command} lsp". Install knap, or set knap.path.`);
  }
}

/** @returns {Promise<void> | undefined} */
function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
