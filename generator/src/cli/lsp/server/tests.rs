//! No real service is known to panic, so this one does it on purpose.

use std::io::Cursor;

use super::*;

struct Faulty;

impl Service for Faulty {
    fn capabilities(&self) -> ServerCapabilities {
        ServerCapabilities::default()
    }

    fn check(&self, _: &Workspace, _: &Document, _: &dyn Fn() -> bool) -> Option<Report> {
        panic!("in a check")
    }

    fn answer(&self, call: &Call) -> Option<Result<Value, ResponseError>> {
        assert_ne!(call.method, "panic");
        Some(Ok(json!("alive")))
    }
}

#[test]
fn a_panic_costs_only_its_own_request_or_check() {
    let document = json!({ "uri": "untitled:a", "languageId": "", "version": 1, "text": "" });
    let start = json!({ "line": 0, "character": 0 });
    let range = json!({ "start": start, "end": start });
    let everything =
        json!({ "textDocument": document, "range": range, "context": { "diagnostics": [] } });
    let request = |id: i32, method: &str| {
        Message::from(Request::new(id.into(), method.to_owned(), &everything))
    };
    let mut input = Vec::new();
    for message in [
        request(1, "initialize"),
        Notification::new("textDocument/didOpen".to_owned(), &everything).into(),
        request(2, "textDocument/codeAction"),
        request(3, "panic"),
        request(4, "other"),
        request(5, "shutdown"),
    ] {
        message.write(&mut input).unwrap();
    }
    let mut output = Vec::new();
    assert_eq!(serve(Arc::new(Faulty), Cursor::new(input), &mut output), ExitCode::SUCCESS);

    let mut output = Cursor::new(output);
    let messages: Vec<Value> =
        std::iter::from_fn(|| Message::read(&mut output).unwrap()).map(|it| json!(it)).collect();
    let response = |id: i32| messages.iter().find(|message| message["id"] == id).unwrap();
    assert_eq!(response(3)["error"]["code"], ErrorCode::InternalError as i32);
    assert_eq!(response(4)["result"], "alive");
    let shown = messages[1]["params"]["diagnostics"][0]["message"].as_str().unwrap();
    assert!(shown.starts_with("cocors failed while checking"), "{shown}");
}
