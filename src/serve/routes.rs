//! What the page may ask for.

use std::{fs, io::Read, sync::Arc};

use oxhttp::model::{
    Body, HeaderValue, Method, Request, Response, StatusCode,
    header::{CONNECTION, CONTENT_TYPE, LOCATION},
};
use serde_json::{Value, json};

use super::{
    actions,
    desk::Desk,
    folder::{LARGEST_UPLOAD, Sample},
    form,
    guard::{Admitted, Guard},
    outcome::Outcome,
    refusal::{Answer, Refusal},
};
use crate::{
    read::percent_decoded,
    report::{self, page},
};

macro_rules! assets {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../assets/", $name)))),*] };
}

const PAGE: &str = include_str!("../../assets/planner/page.html");
const ASSETS: &[(&str, &str)] = assets![
    "planner/planner.css",
    "planner/atlas.js",
    "planner/dialogs.js",
    "planner/fields.js",
    "planner/inputs.js",
    "planner/link.js",
    "planner/main.js",
    "planner/plans.js",
    "planner/project.js",
    "planner/requirements.js",
    "planner/roles.js",
    "planner/settings.js",
    "planner/status.js",
    "planner/tools.js",
    "scripts/dom.js",
];

/// In bytes, of a request that is no upload.
const LARGEST_ACTION: u64 = 4 << 20;

const HTML: &str = "text/html; charset=utf-8";
const JSON: &str = "application/json";

/// The address holds the secret, so no other site may learn it, and none may frame the page.
const HEADERS: [(&str, &str); 5] = [
    ("referrer-policy", "same-origin"),
    ("content-security-policy", "frame-ancestors 'self'"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

pub(super) struct Site {
    pub guard: Guard,
    pub desk: Arc<Desk>,
    pub sample: Sample,
}

fn response(kind: &'static str, body: impl Into<Body>) -> Response<Body> {
    let mut response = Response::new(body.into());
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(kind));
    response
}

fn data(value: &Value) -> Response<Body> {
    response(JSON, value.to_string())
}

fn not_found() -> Refusal {
    Refusal::new(StatusCode::NOT_FOUND, "the planner has no such page")
}

impl Site {
    pub fn answer(&self, request: &mut Request<Body>) -> Response<Body> {
        let mut answer = self.route(request).unwrap_or_else(|Refusal { status, message }| {
            // The server would otherwise read all the rest, however much that is.
            if request.body().len().is_none_or(|size| size > LARGEST_ACTION) {
                *request.body_mut() = Body::empty();
                request.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
            }
            let mut refusal = response("text/plain; charset=utf-8", message);
            *refusal.status_mut() = status;
            refusal
        });
        for (name, value) in HEADERS {
            answer.headers_mut().insert(name, HeaderValue::from_static(value));
        }
        answer
    }

    fn route(&self, request: &mut Request<Body>) -> Answer<Response<Body>> {
        let whole = request.uri().path().to_owned();
        let Admitted::Path(path) = self.guard.admit(request, &whole)? else {
            let onward = Response::builder().status(StatusCode::SEE_OTHER);
            let onward = onward.header(LOCATION, self.guard.address()).body(Body::empty());
            return onward.map_err(|_| not_found());
        };
        let parts: Vec<&str> = path.split('/').collect();
        let (desk, method) = (&*self.desk, request.method().clone());
        let size = request.body().len();
        let size = || size.ok_or_else(|| Refusal::new(StatusCode::LENGTH_REQUIRED, "no length"));
        match (method, &parts[..]) {
            (Method::GET, ["form"]) => Ok(data(&json!({
                "declarations": form::declarations(),
                "largestUpload": LARGEST_UPLOAD,
            }))),
            (Method::GET, ["projects"]) => Ok(data(&json!(desk.folder.projects()))),
            (Method::GET, ["state", known]) => Ok(data(&desk.state(known.parse().unwrap_or(0)))),
            (Method::GET, ["map", held]) => self.map(held.parse().ok()),
            (Method::GET, ["answer", _]) => {
                let answer =
                    desk.outcome(|outcome| outcome.answer.clone()).ok_or_else(not_found)?;
                Ok(response(HTML, answer.2.to_vec()))
            }
            (Method::GET, ["download", name]) => self.download(name),
            (Method::GET, _) => asset(path),
            (Method::PUT, ["files", batch, name]) => {
                let (batch, name) =
                    (batch.parse().map_err(|_| not_found())?, percent_decoded(name));
                let size = size()?;
                Ok(data(&json!(desk.folder.add(batch, &name, request.body_mut(), size)?)))
            }
            (Method::POST, ["files"]) => Ok(data(&json!(desk.folder.new_batch()?))),
            (Method::POST, ["do"]) => {
                if size()? > LARGEST_ACTION {
                    return Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, "it is too large"));
                }
                let mut text = String::new();
                request.body_mut().take(LARGEST_ACTION).read_to_string(&mut text)?;
                actions::act(desk, serde_json::from_str(&text)?, self.sample)?;
                Ok(data(&desk.state(0)))
            }
            _ => Err(not_found()),
        }
    }

    /// `held` is the ground whose heights the page has.
    fn map(&self, held: Option<u64>) -> Answer<Response<Body>> {
        let (problem, plan, ground) = self.desk.outcome(Outcome::drawn).ok_or_else(not_found)?;
        let mut map = format!(r#"{{"ground":{},"data":"#, json!(ground)).into_bytes();
        report::live(&mut map, &problem.scene, &plan, held.is_some() && held == ground)?;
        map.push(b'}');
        Ok(response(JSON, map))
    }

    /// The very files that the command would write.
    fn download(&self, name: &str) -> Answer<Response<Body>> {
        let (problem, plan) = self.desk.outcome(Outcome::plan)?;
        let scratch = tempfile::tempdir_in(self.desk.folder.own()?)?;
        let path = scratch.path().join(name);
        match name {
            "report.html" => problem.save_map(&plan, None, &path)?,
            "coverage.csv" => problem.save_coverage(&plan, &path)?,
            "plan.gpkg" | "plan.geojson" | "plan.kml" | "plan.csv" | "plan.svg" => {
                problem.save_plan(&plan, &path)?;
            }
            _ => return Err(not_found()),
        }
        Ok(response("application/octet-stream", fs::read(path)?))
    }
}

fn asset(name: &str) -> Answer<Response<Body>> {
    let text = match name {
        "" => PAGE.replace("<!-- report -->", page::MARKUP),
        "report.css" => page::styles(),
        "leaflet.js" => page::leaflet(),
        "scripts/mount.js" => page::script(),
        _ => ASSETS.iter().find(|asset| asset.0 == name).ok_or_else(not_found)?.1.to_owned(),
    };
    let kind = match name.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => HTML,
    };
    Ok(response(kind, text))
}
