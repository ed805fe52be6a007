//! Lays out a check report as JUnit XML, which CI systems show as test results.
//!
//! Each kind of finding is a test suite, and each finding a test case. Errors fail, waived findings
//! are skipped, and warnings pass with a note. One more suite has what the check did not prove.

use super::data::{FindingStatus, ReportData, ReportedFinding, one_line};
use crate::model::{FindingKind, Level, Project};
use crate::report::text::findings::{finding, unproved};
use crate::util::text::markup_escaped;

/// Returns the whole XML document.
pub fn document(report: &ReportData) -> String {
    let findings = report.findings();
    let mut suites = String::new();
    for kind in FindingKind::ALL {
        suites += &suite_of_kind(report, kind, &findings).xml();
    }
    let unproved = unproved_suite(report);
    if unproved.tests > 0 {
        suites += &unproved.xml();
    }
    let title = markup_escaped(&report.title);
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"{title}\">\n{suites}</testsuites>\n"
    )
}

/// Returns the suite for those of the findings that are of this kind. A kind without findings gets
/// one test case, which passes only if that kind was really checked.
fn suite_of_kind(
    report: &ReportData,
    kind: FindingKind,
    findings: &[ReportedFinding],
) -> TestSuite {
    let project = report.project();
    let mut suite = TestSuite::new(kind.name());
    for &reported in findings {
        if reported.finding.fault.kind() == kind {
            add_finding(&mut suite, project, reported);
        }
    }
    if suite.tests == 0 {
        let result = if project.level(kind) == Level::Off {
            TestResult::Skipped("turned off")
        } else if !report.filtered.has_vehicles && kind != FindingKind::VoidType {
            TestResult::Skipped(unproved::NO_VEHICLES)
        } else {
            TestResult::Passed
        };
        suite.add_case("no findings", result);
    }
    // The summary says which nodes were not checked for gaps.
    if kind == FindingKind::Gap {
        let summary = markup_escaped(&one_line(&report.summary));
        suite.body += &format!("    <system-out>{summary}</system-out>\n");
    }
    suite
}

fn add_finding(suite: &mut TestSuite, project: &Project, reported: ReportedFinding) {
    let fault = reported.finding.fault;
    let message = &finding::headline(project, reported.finding)
        .plain(": ")
        .then(finding::statement(project, fault))
        .text();
    let result = match reported.status {
        FindingStatus::Listed(Level::Error) => TestResult::Failed {
            kind: fault.kind().name(),
            message,
        },
        FindingStatus::Listed(_) => TestResult::PassedWithNote(message),
        FindingStatus::Waived { reason } => TestResult::Skipped(reason),
    };
    suite.add_case(&finding::brief(project, fault), result);
}

/// Returns the suite of suspected gaps and doubts, which can neither pass nor fail and are skipped.
///
/// A check without vehicles is an error here, since a report in which everything is skipped would
/// look like one that has passed.
fn unproved_suite(report: &ReportData) -> TestSuite {
    let project = report.project();
    let mut suite = TestSuite::new("not-proved");
    for (gap, statements) in report.suspected_gaps() {
        let name = format!("suspected gap {}", project.code(gap.position));
        suite.add_case(&name, TestResult::Skipped(&one_line(&statements)));
    }
    for (id, doubt) in project.doubts.iter() {
        let name = format!("doubt {}", project.code(id));
        let text = doubt.text.as_deref().unwrap_or_default();
        suite.add_case(&name, TestResult::Skipped(text));
    }
    if !report.filtered.has_vehicles {
        let result = TestResult::Error {
            kind: "no-vehicles",
            message: unproved::NO_VEHICLES,
        };
        suite.add_case("there are vehicles", result);
    }
    suite
}

enum TestResult<'a> {
    Passed,
    PassedWithNote(&'a str),
    /// The text gives the reason.
    Skipped(&'a str),
    Failed {
        kind: &'a str,
        message: &'a str,
    },
    Error {
        kind: &'a str,
        message: &'a str,
    },
}

/// A `<testsuite>` element, which counts its test cases as they are added.
#[derive(Default)]
struct TestSuite {
    name: &'static str,
    /// The XML of the elements inside it.
    body: String,
    tests: usize,
    failures: usize,
    errors: usize,
    skipped: usize,
}

impl TestSuite {
    fn new(name: &'static str) -> Self {
        Self {
            name,
            ..Self::default()
        }
    }

    fn add_case(&mut self, name: &str, result: TestResult) {
        self.tests += 1;
        let content = match result {
            TestResult::Passed => String::new(),
            TestResult::PassedWithNote(note) => {
                format!("<system-out>{}</system-out>", markup_escaped(note))
            }
            TestResult::Skipped(reason) => {
                self.skipped += 1;
                let reason = markup_escaped(reason);
                format!("<skipped message=\"{reason}\">{reason}</skipped>")
            }
            TestResult::Failed { kind, message } => {
                self.failures += 1;
                message_element("failure", kind, message)
            }
            TestResult::Error { kind, message } => {
                self.errors += 1;
                message_element("error", kind, message)
            }
        };
        let suite = self.name;
        let name = markup_escaped(name);
        self.body +=
            &format!("    <testcase classname=\"{suite}\" name=\"{name}\">{content}</testcase>\n");
    }

    fn xml(&self) -> String {
        let Self {
            name,
            body,
            tests,
            failures,
            errors,
            skipped,
        } = self;
        format!(
            "  <testsuite name=\"{name}\" tests=\"{tests}\" failures=\"{failures}\" \
             errors=\"{errors}\" skipped=\"{skipped}\">\n{body}  </testsuite>\n"
        )
    }
}

/// Returns an element that has the message twice. Some CI systems show the attribute, and others,
/// such as GitLab, only the element's text.
fn message_element(element: &str, kind: &str, message: &str) -> String {
    let message = markup_escaped(message);
    format!("<{element} type=\"{kind}\" message=\"{message}\">{message}</{element}>")
}
