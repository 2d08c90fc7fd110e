//! Keeps out all but the page that the user opened: other users, other sites, and other names
//! that resolve to this machine.

use std::{
    io,
    sync::atomic::{AtomicBool, Ordering},
};

use oxhttp::model::{
    Body, Request, StatusCode,
    header::{HOST, ORIGIN},
};

use super::refusal::{Answer, Refusal};

pub(super) struct Guard {
    port: u16,
    secret: String,
    ticket: String,
    is_ticket_used: AtomicBool,
}

pub(super) enum Admitted<'a> {
    /// The part of the path that follows the secret.
    Path(&'a str),
    /// It is to be sent on to the page's address.
    Elsewhere,
}

impl Guard {
    pub fn new(port: u16) -> io::Result<Self> {
        Ok(Self { port, secret: token()?, ticket: token()?, is_ticket_used: false.into() })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.secret)
    }

    pub fn ticket(&self) -> String {
        format!("http://127.0.0.1:{}/{}", self.port, self.ticket)
    }

    pub fn admit<'a>(&self, request: &Request<Body>, path: &'a str) -> Answer<Admitted<'a>> {
        let forbidden = |why| Err(Refusal::new(StatusCode::FORBIDDEN, why));
        let header = |name| request.headers().get(name).map(|it| it.to_str().unwrap_or_default());
        let Some(host) = header(HOST).filter(|host| self.is_own(host)) else {
            return forbidden("the planner answers only at 127.0.0.1 and localhost");
        };
        if header(ORIGIN).is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
            return forbidden("the planner answers only its own page");
        }
        let path = path.strip_prefix('/').unwrap_or_default();
        match path.split_once('/') {
            Some((secret, rest)) if is_same(secret, &self.secret) => Ok(Admitted::Path(rest)),
            None if is_same(path, &self.secret) => Ok(Admitted::Elsewhere),
            None if is_same(path, &self.ticket)
                && !self.is_ticket_used.swap(true, Ordering::Relaxed) =>
            {
                Ok(Admitted::Elsewhere)
            }
            _ => forbidden("open the address that riparian serve printed"),
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.rsplit_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }
}

fn token() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

/// Takes as long wherever they differ, so that timing tells nothing of a secret.
fn is_same(given: &str, secret: &str) -> bool {
    let pairs = given.bytes().zip(secret.bytes());
    let difference = pairs.fold(0, |all, (a, b)| std::hint::black_box(all | (a ^ b)));
    given.len() == secret.len() && difference == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ticket_serves_once_and_is_no_secret() {
        let guard = Guard::new(8123).unwrap();
        let request =
            Request::builder().header(HOST, "localhost:8123").body(Body::empty()).unwrap();
        let admits = |path: String| guard.admit(&request, &path).is_ok();
        assert!(!admits(format!("/{}/state", guard.ticket)));
        assert!(admits(format!("/{}", guard.ticket)));
        assert!(!admits(format!("/{}", guard.ticket)));
        assert!(admits(format!("/{}/state", guard.secret)));
    }
}
