//! The planner: a page on the user's own machine, on which a study is changed and solved again.
//!
//! A study is the options of a project file, and nothing more. What is dropped or drawn on the
//! page becomes a file that is never changed, so undo is a list of studies, and saving is writing one.

mod actions;
mod desk;
mod drawing;
mod folder;
mod form;
mod guard;
mod journal;
mod outcome;
mod refusal;
mod rounds;
mod routes;
mod study;
mod worker;

use std::{
    io,
    net::{Ipv4Addr, TcpListener},
    path::Path,
    sync::Arc,
    thread,
};

use oxhttp::{ListeningServer, Server};

use self::{
    desk::Desk,
    folder::{Folder, Sample},
    guard::Guard,
    journal::Journal,
    routes::Site,
};
use crate::{
    error::{Error, Result},
    settings::{Options, read_project},
};

/// Another program may take a free port between our finding it and our listening on it.
const PORT_ATTEMPTS: usize = 8;

pub(crate) struct Planner {
    /// With the secret.
    pub address: String,
    /// Leads there once. A browser is started with this, since others can read its command line.
    pub ticket: String,
    pub server: ListeningServer,
}

/// Makes the study's folder the current one, so that paths read as they do in its project.
pub(crate) fn start(project: Option<&Path>, port: u16, sample: Sample) -> Result<Planner> {
    let (name, options) = match project {
        Some(path) => {
            read_project(path)?;
            let name = Path::new(path.file_name().unwrap_or_default());
            if let Some(folder) = path.parent().filter(|it| *it != Path::new("")) {
                std::env::set_current_dir(folder).map_err(|error| Error::output(folder, error))?;
            }
            (name, Some(read_project(name)?))
        }
        None => (Path::new(folder::USUAL_NAME), None),
    };
    let folder = Folder::open(name, options.as_ref().unwrap_or(&Options::default()))?;
    let journal = Journal::open(&folder, options.as_ref())?;
    let desk = Arc::new(Desk::new(folder, journal));
    let failed = |error| Error::setting(format!("cannot listen on port {port}: {error}"));
    let attempts = if port == 0 { PORT_ATTEMPTS } else { 1 };
    let planner = (1..attempts).fold(listen(&desk, port, sample), |outcome, _| {
        outcome.or_else(|_| listen(&desk, port, sample))
    });
    let planner = planner.map_err(failed)?;
    thread::Builder::new().spawn(move || worker::work(&desk)).map_err(failed)?;
    Ok(planner)
}

fn listen(desk: &Arc<Desk>, port: u16, sample: Sample) -> io::Result<Planner> {
    let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?.local_addr()?;
    let guard = Guard::new(socket.port())?;
    let (address, ticket) = (guard.address(), guard.ticket());
    let site = Site { guard, desk: Arc::clone(desk), sample };
    let server = Server::new(move |request| site.answer(request)).bind(socket).spawn()?;
    Ok(Planner { address, ticket, server })
}
