//! What a client may get wrong, and the order of edits and checks.

use serde_json::{Value, json};

use super::{Client, framed};
use crate::support::Sandbox;

const GOOD: &str = "COMPILER G\nPRODUCTIONS\n  G = 'a'.\nEND G.\n";

#[test]
fn requests_out_of_turn_get_errors_and_only_exit_ends_the_server() {
    let sandbox = Sandbox::new();
    let mut client = Client::spawn(&sandbox, &["--stdio"]);
    let code = |response: Value| response["error"]["code"].as_i64();
    assert_eq!(code(client.try_ask("hover", "early.atg", GOOD, "")), Some(-32002));
    assert_eq!(code(client.request("initialize", json!(7))), None);
    assert_eq!(code(client.request("initialize", json!({}))), Some(-32600));
    assert_eq!(code(client.try_ask("hover", "early.atg", GOOD, "")), Some(-32602));
    assert_eq!(
        code(client.request("textDocument/hover", json!({ "position": "here" }))),
        Some(-32602)
    );
    assert_eq!(code(client.request("no/such", Value::Null)), Some(-32601));
    assert_eq!(code(client.request("shutdown", Value::Null)), None);
    assert_eq!(code(client.try_ask("hover", "late.atg", GOOD, "")), Some(-32600));
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
    assert_eq!(Client::start(&sandbox, &[]).server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_is_served() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, &[]);
    for (bytes, id, code) in [
        (framed("{ not json").into_bytes(), Value::Null, -32700),
        (framed(&"[".repeat(100_000)).into_bytes(), Value::Null, -32700),
        (b"Content-Length: 2\r\n\r\n\xff\xfe".to_vec(), Value::Null, -32700),
        (b"Content-Length: many\r\n\r\n".to_vec(), Value::Null, -32700),
        (b"Content-Length: 99999999999999\r\n\r\n".to_vec(), Value::Null, -32700),
        (b"Content-Length: 3\r\n\r\n{\"id\": 1}".to_vec(), Value::Null, -32700),
        (framed("[]").into_bytes(), Value::Null, -32600),
        (framed(r#"{"id": "x", "method": 3}"#).into_bytes(), json!("x"), -32600),
        (framed(r#"{"id": [], "method": "shutdown"}"#).into_bytes(), Value::Null, -32600),
    ] {
        client.send_bytes(&bytes);
        let response = client.receive(|message| !message["error"].is_null());
        assert_eq!(
            (&response["id"], &response["error"]["code"]),
            (&id, &json!(code)),
            "{response}"
        );
    }
    client.send(r#"{"id": 999, "result": null}"#);
    client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": "%" } }));
    assert_eq!(client.check("g.atg", GOOD), [] as [Value; 0]);

    let opened = r#"{"method": "textDocument/didOpen", "params": {"textDocument":
        {"uri": "untitled:[1]", "languageId": "", "version": 1, "text": "/*\ud83d\ud83d\ude00*/ PRODUCTIONS ="}}}"#;
    client.send(opened);
    let published = client.receive(|message| message["params"]["uri"] == "untitled:%5B1%5D");
    assert!(
        published["params"]["diagnostics"][0]["range"]["start"]["character"].as_u64() >= Some(19),
        "{published}"
    );
}

#[test]
fn edits_count_in_utf16_and_only_the_last_of_a_burst_is_checked() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, &[]);
    client.check("g.atg", "COMPILER G\r\nPRODUCTIONS\r\n  G = '😀' 'é' .\r\nEND G.\r\n");
    let uri = client.uri("g.atg");
    let insertion = |version: i64, line: u32, character: i64, text: &str| {
        let position = json!({ "line": line, "character": character });
        let change = json!({ "range": { "start": position, "end": position }, "text": text });
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
        framed(&json!({ "method": "textDocument/didChange", "params": params }).to_string())
    };
    let mut burst: String =
        (0..200).map(|count| insertion(100 + count, 2, 15 + count, "x")).collect();
    burst += &insertion(300, 99, 99, "// beyond the end");
    client.send_bytes(burst.as_bytes());
    let last = client.receive(|message| message["params"]["version"] == 300);
    let range =
        json!({ "start": { "line": 2, "character": 15 }, "end": { "line": 2, "character": 215 } });
    assert_eq!(last["params"]["diagnostics"][0]["range"], range);
    assert!(client.passed.len() < 200, "every version was checked");

    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    let cleared = client.receive(|message| {
        message["params"]["uri"] == uri && message["params"]["version"].is_null()
    });
    assert_eq!(cleared["params"]["diagnostics"], json!([]));
}
