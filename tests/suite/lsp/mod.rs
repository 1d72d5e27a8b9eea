//! Both language servers, over their real protocol. This file is the client. In a test's text, `¦`
//! marks the cursor.

mod editors;
mod grammars;
mod language;
mod protocol;

use std::collections::{BTreeMap, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{COCORS, Sandbox};

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct Client<'a> {
    sandbox: &'a Sandbox,
    server: Child,
    messages: Receiver<Value>,
    /// Those that came while another was awaited.
    passed: VecDeque<Value>,
    /// The open documents, by their names in the sandbox.
    texts: BTreeMap<String, String>,
    /// The last id of a request, or version of a document.
    count: i64,
    legend: Value,
}

impl<'a> Client<'a> {
    /// Before `initialize`.
    fn spawn(sandbox: &'a Sandbox, arguments: &[&str]) -> Client<'a> {
        let mut command = sandbox.command(COCORS);
        command.arg("lsp").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || -> Option<()> {
            loop {
                let header: Vec<String> =
                    (&mut output).lines().take(2).map(Result::unwrap).collect();
                let mut body =
                    vec![0; header.first()?.strip_prefix("Content-Length: ")?.parse().ok()?];
                output.read_exact(&mut body).ok()?;
                sender.send(serde_json::from_slice(&body).unwrap()).ok()?;
            }
        });
        let (passed, texts, legend) = Default::default();
        Client { sandbox, server, messages, passed, texts, count: 0, legend }
    }

    fn start(sandbox: &'a Sandbox, arguments: &[&str]) -> Client<'a> {
        let mut client = Client::spawn(sandbox, arguments);
        let workspace = json!({ "semanticTokens": { "refreshSupport": true } });
        let result =
            client.request("initialize", json!({ "capabilities": { "workspace": workspace } }));
        client.legend =
            result["result"]["capabilities"]["semanticTokensProvider"]["legend"].clone();
        client.notify("initialized", json!({}));
        client
    }

    fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn send(&mut self, body: &str) {
        self.send_bytes(framed(body).as_bytes());
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Gives the whole response.
    fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        self.receive(|message| message["id"] == id && message["method"].is_null())
    }

    fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.passed.iter().position(&is_wanted) {
                return self.passed.remove(index).unwrap();
            }
            let next = self.messages.recv_timeout(PATIENCE);
            self.passed
                .push_back(next.unwrap_or_else(|why| panic!("{why}, after {:#?}", self.passed)));
        }
    }

    fn uri(&self, name: &str) -> String {
        let path = self.sandbox.path("").canonicalize().unwrap().join(name);
        format!("file://{}", path.display()).replace(' ', "%20").replace('é', "%C3%A9")
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap().replace("%20", " ").replace("%C3%A9", "é")
    }

    fn text(&self, name: &str) -> String {
        self.texts.get(name).cloned().unwrap_or_else(|| self.sandbox.read(name))
    }

    /// Opens a document or replaces its text, and gives the position of the cursor.
    fn set(&mut self, name: &str, marked: &str) -> Value {
        let text = marked.replace('¦', "");
        self.count += 1;
        let mut document = json!({ "uri": self.uri(name), "version": self.count });
        if self.texts.insert(name.to_owned(), text.clone()).is_some() {
            self.notify(
                "textDocument/didChange",
                json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
            );
        } else {
            (document["languageId"], document["text"]) = (json!(""), json!(text));
            self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        }
        let before = marked.split('¦').next().unwrap();
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({ "line": before.matches('\n').count(), "character": character })
    }

    /// The next that are published for a file.
    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        self.receive(|message| message["params"]["uri"] == uri)["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .clone()
    }

    /// Sets a text, and gives its diagnostics.
    fn check(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.set(name, text);
        let version = self.count;
        self.receive(|message| message["params"]["version"] == version)["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .clone()
    }

    /// Sets a text, asks about it with the parameters of all requests, and gives the response.
    fn try_ask(&mut self, method: &str, name: &str, marked: &str, new_name: &str) -> Value {
        let position = self.set(name, marked);
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": position,
            "positions": [position],
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
            "options": { "tabSize": 4, "insertSpaces": true },
            "newName": new_name,
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    fn ask(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let response = self.try_ask(method, name, marked, "Renamed");
        assert!(response["error"].is_null(), "{method} on {marked:?}: {response}");
        response["result"].clone()
    }

    fn covered(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].to_owned()
    }

    /// Each as `file:line text`.
    fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (name, range) = (self.name(location["uri"].as_str().unwrap()), &location["range"]);
            format!("{name}:{} {}", range["start"]["line"], self.covered(&name, range))
        };
        locations.as_array().unwrap().iter().map(place).collect()
    }

    /// The new text of each file that a `WorkspaceEdit` changes.
    fn edited(&self, edit: &Value) -> BTreeMap<String, String> {
        let changes = edit["changes"].as_object().unwrap().iter();
        changes
            .map(|(uri, edits)| (self.name(uri), apply(&self.text(&self.name(uri)), edits)))
            .collect()
    }

    /// The text that each quick fix at the cursor makes, by its title.
    fn fixes(&mut self, name: &str, marked: &str) -> Vec<(String, String)> {
        let actions = self.ask("codeAction", name, marked);
        let fix = |it: &Value| {
            (it["title"].as_str().unwrap().to_owned(), self.edited(&it["edit"])[name].clone())
        };
        actions.as_array().unwrap().iter().map(fix).collect()
    }

    /// Each semantic token as `text:type`, with a blank between two.
    fn colours(&mut self, name: &str, text: &str) -> String {
        let data: Vec<u64> =
            serde_json::from_value(self.ask("semanticTokens/full", name, text)["data"].take())
                .unwrap();
        let (mut line, mut start, mut coloured) = (0, 0, Vec::new());
        for token in data.chunks(5) {
            (line, start) = (line + token[0], token[1] + if token[0] == 0 { start } else { 0 });
            let range = json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": start + token[2] } });
            let kind = self.legend["tokenTypes"][token[3] as usize].as_str().unwrap();
            coloured.push(format!("{}:{kind}", self.covered(name, &range)));
        }
        coloured.join(" ")
    }

    fn completions(&mut self, name: &str, marked: &str) -> Vec<String> {
        strings(&self.ask("completion", name, marked), "label")
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        // `wait` closes the server's input, which ends it.
        let _ = self.server.wait();
    }
}

fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

/// It panics unless the position is one of the text.
fn offset(text: &str, position: &Value) -> usize {
    let [line, units] = ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let line: Vec<u16> = text[start..].lines().next().unwrap_or_default().encode_utf16().collect();
    start + String::from_utf16(&line[..units]).unwrap().len()
}

fn apply(text: &str, edits: &Value) -> String {
    let mut edits: Vec<&Value> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset(text, &edit["range"]["start"]));
    edits.iter().rfold(text.to_owned(), |mut edited, edit| {
        let range = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        edited.replace_range(range, edit["newText"].as_str().unwrap());
        edited
    })
}

/// One field of each object in a list.
fn strings(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap().to_owned()).collect()
}

/// An outline as `outer(inner other) next`.
fn outline(symbols: &Value) -> String {
    let entry = |symbol: &Value| match (symbol["name"].as_str().unwrap(), &symbol["children"]) {
        (name, Value::Null) => name.to_owned(),
        (name, children) => format!("{name}({})", outline(children)),
    };
    symbols.as_array().unwrap().iter().map(entry).collect::<Vec<_>>().join(" ")
}
