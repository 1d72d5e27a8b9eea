//! Checks documents on threads of their own, so that requests need not wait. An edit cancels the
//! check of the old text: that stops at its next stage, and its result is never shown.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

use lsp_types::{Diagnostic, DiagnosticSeverity};

use super::document::{Document, Workspace};
use super::server::Event;
use super::{Finding, Report, Service};
use crate::check::STACK;

/// A fresh check may run beside a cancelled one that has not stopped yet.
const MOST_THREADS: usize = 2;

pub struct Checks {
    service: Arc<dyn Service>,
    events: Sender<Event>,
    /// The document that was edited last comes first.
    due: VecDeque<String>,
    running: Vec<Arc<Job>>,
    /// The last report of each open document.
    reports: BTreeMap<String, Report>,
}

pub struct Job {
    uri: String,
    is_stale: AtomicBool,
}

impl Job {
    fn is_stale(&self) -> bool {
        self.is_stale.load(Ordering::Relaxed)
    }
}

impl Checks {
    pub fn new(service: Arc<dyn Service>, events: Sender<Event>) -> Checks {
        Checks {
            service,
            events,
            due: VecDeque::new(),
            running: Vec::new(),
            reports: BTreeMap::new(),
        }
    }

    /// Asks for new checks of all that a change of this document or file may bear on.
    pub fn changed(&mut self, uri: &str, workspace: &Workspace) {
        for other in workspace.keys() {
            if self.reports.get(other).is_none_or(|report| report.reads_others) {
                self.renew(other);
            }
        }
        self.renew(uri);
    }

    pub fn renew(&mut self, uri: &str) {
        for job in self.running.iter().filter(|job| job.uri == uri) {
            job.is_stale.store(true, Ordering::Relaxed);
        }
        self.due.retain(|it| it != uri);
        self.due.push_front(uri.to_owned());
    }

    pub fn start_next(&mut self, workspace: &Workspace) {
        if self.running.len() >= MOST_THREADS || self.running.iter().any(|job| !job.is_stale()) {
            return;
        }
        self.due.retain(|uri| workspace.contains_key(uri));
        let Some(uri) = self.due.pop_front() else { return };
        let job = Arc::new(Job { uri, is_stale: AtomicBool::new(false) });
        self.running.push(job.clone());
        let (service, events, workspace) =
            (self.service.clone(), self.events.clone(), workspace.clone());
        let work = move || {
            let report = check(&*service, &workspace, &workspace[&job.uri], &|| job.is_stale());
            // The server may have ended.
            let _ = events.send(Event::Checked(job.clone(), report));
        };
        if std::thread::Builder::new().stack_size(STACK).spawn(work.clone()).is_err() {
            work();
        }
    }

    /// Gives the URIs whose diagnostics may have changed.
    pub fn finish(&mut self, job: &Arc<Job>, report: Option<Report>) -> BTreeSet<String> {
        self.running.retain(|it| !Arc::ptr_eq(it, job));
        match report.filter(|_| !job.is_stale()) {
            Some(report) => self.replace(&job.uri, Some(report)),
            None => BTreeSet::new(),
        }
    }

    pub fn is_behind(&self, uri: &str) -> bool {
        let is_running = self.running.iter().any(|job| job.uri == uri && !job.is_stale());
        is_running || self.due.iter().any(|it| it == uri)
    }

    /// Checks a document here and now, unless its report is up to date. Gives what `finish` gives.
    pub fn catch_up(&mut self, uri: &str, workspace: &Workspace) -> BTreeSet<String> {
        let Some(document) = workspace.get(uri).filter(|_| self.is_behind(uri)) else {
            return BTreeSet::new();
        };
        self.renew(uri);
        self.due.pop_front();
        self.replace(uri, check(&*self.service, workspace, document, &|| false))
    }

    /// Gives what `finish` gives.
    pub fn replace(&mut self, uri: &str, report: Option<Report>) -> BTreeSet<String> {
        let old = self.reports.remove(uri);
        let findings = old.iter().chain(&report).flat_map(|report| &report.findings);
        let files = findings.map(|finding| finding.uri.clone());
        let uris = files.chain([uri.to_owned()]).collect();
        self.reports.extend(report.map(|report| (uri.to_owned(), report)));
        uris
    }

    /// Those of a file's own check, or else of the first document that includes it.
    pub fn findings(&self, uri: &str) -> Vec<&Finding> {
        let is_about = |report: &&Report| report.findings.iter().any(|finding| finding.uri == uri);
        let report = self.reports.get(uri).or_else(|| self.reports.values().find(is_about));
        report.iter().flat_map(|report| &report.findings).filter(|it| it.uri == uri).collect()
    }
}

fn check(
    service: &dyn Service,
    workspace: &Workspace,
    document: &Document,
    is_stale: &dyn Fn() -> bool,
) -> Option<Report> {
    catch_unwind(AssertUnwindSafe(|| service.check(workspace, document, is_stale))).unwrap_or_else(
        |_| {
            let diagnostic = Diagnostic {
                severity: Some(DiagnosticSeverity::ERROR),
                message: "cocors failed while checking this text; the server's log says where"
                    .to_owned(),
                ..Diagnostic::default()
            };
            let finding = Finding { uri: document.uri.clone(), diagnostic, fixes: Vec::new() };
            Some(Report { findings: vec![finding], reads_others: true })
        },
    )
}
