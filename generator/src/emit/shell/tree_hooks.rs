//! What `--tree` adds to the `Parser` of the module `co`, for any grammar.

type Recorder = recorder::Recorder<NodeKind, TokenKind>;

impl<'src> Parser<'src> {
    /// Makes a node of what `production` reads.
    #[inline(always)]
    pub(super) fn co_node<Value>(
        &mut self,
        kind: NodeKind,
        production: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        self.co_recorder.open();
        let value = production(self);
        self.co_recorder.close(kind);
        value
    }

    #[inline]
    pub(super) fn co_operand(&mut self, kind: NodeKind) {
        self.co_recorder.wrap(kind);
    }

    #[inline]
    fn co_record(&mut self, token: Token) {
        self.co_recorder.token(token);
    }

    fn co_record_given(&mut self) {
        self.co_recorder.give(self.co_engine.input.queued());
    }

    pub(super) fn co_finish_tree<Value, Both>(
        mut self,
        end: u32,
        value: Value,
        join: impl FnOnce(Value, syntax_api::Tree<'src>) -> Both,
    ) -> Parsed<Both, State<'src>> {
        let source = self.co_engine.source;
        let step = |source: &str, start| Dfa::new(source).step(start);
        let lexis = recorder::Lexis { tables: &TABLES, is_ignored, step };
        let tree = std::mem::take(&mut self.co_recorder).finish(source, lexis);
        self.co_finish(end, join(value, tree))
    }
}
