//! What the requests and the worker share: the study, what is to be done, and what came of it.

use std::{
    collections::VecDeque,
    sync::{
        Arc, Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use serde_json::{Value, json};

use super::{
    folder::Folder,
    journal::{Journal, Kept},
    outcome::Outcome,
    refusal::{Answer, Refusal},
    study::Study,
};
use crate::{problem::Problem, settings::Options};

/// How long a request for news is held, which is less than browsers wait.
const PATIENCE: Duration = Duration::from_secs(20);

pub(super) enum Task {
    Solve,
    /// These two come with the options of the question.
    Explain(Options),
    Alternatives(Options),
    Compare(Box<[Kept; 2]>),
}

/// A task that is under way.
pub(super) struct Job {
    pub task: Task,
    pub study: Study,
    pub stop: Arc<AtomicBool>,
    /// Which state of the study it is for.
    pub turn: u64,
}

pub(super) struct Desk {
    pub folder: Folder,
    board: Mutex<Board>,
    news: Condvar,
    /// Held through a change, which may take as long as reading a file.
    editing: Mutex<()>,
}

struct Board {
    version: u64,
    turn: u64,
    journal: Journal,
    tasks: VecDeque<Task>,
    stop: Arc<AtomicBool>,
    outcome: Outcome,
}

impl Board {
    fn start_again(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.turn += 1;
        self.tasks = [Task::Solve].into();
        let outcome = &mut self.outcome;
        (outcome.doing, outcome.read, outcome.is_current) = (Some("Reading"), None, false);
        (outcome.progress, outcome.trouble, outcome.answer) = (None, None, None);
    }
}

impl Desk {
    pub fn new(folder: Folder, journal: Journal) -> Self {
        let (tasks, stop, outcome) = Default::default();
        let mut board = Board { version: 1, turn: 0, journal, tasks, stop, outcome };
        board.start_again();
        Self { folder, board: board.into(), news: Condvar::new(), editing: Mutex::new(()) }
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn announce(&self, change: impl FnOnce(&mut Board)) {
        let mut board = self.board();
        change(&mut board);
        board.version += 1;
        self.news.notify_all();
    }

    /// Changes the journal, or leaves it as it was. A new study cancels the search under way.
    pub fn edit(&self, change: impl FnOnce(&mut Journal) -> Answer<()>) -> Answer<()> {
        let _alone = self.editing.lock().unwrap_or_else(PoisonError::into_inner);
        let mut journal = self.journal();
        change(&mut journal)?;
        journal.save(&self.folder)?;
        self.announce(|board| {
            if board.journal.study() != journal.study() {
                board.start_again();
            }
            board.journal = journal;
        });
        Ok(())
    }

    pub fn journal(&self) -> Journal {
        self.board().journal.clone()
    }

    pub fn outcome<T>(&self, look: impl FnOnce(&Outcome) -> T) -> T {
        look(&self.board().outcome)
    }

    /// The study as it is now. It waits until the inputs have been read.
    pub fn problem(&self) -> Answer<Arc<Problem>> {
        let is_reading = |it: &mut Board| it.outcome.read.is_none() && it.outcome.doing.is_some();
        let board = self.news.wait_while(self.board(), is_reading);
        let read = board.unwrap_or_else(PoisonError::into_inner).outcome.read.clone();
        read.ok_or_else(|| Refusal::because("the study cannot be read; mend that first"))
    }

    pub fn solve_again(&self) {
        self.announce(Board::start_again);
    }

    /// It waits for the search under way, and takes the place of any question that is waiting.
    pub fn ask(&self, task: Task) {
        self.announce(|board| {
            board.tasks.retain(|task| matches!(task, Task::Solve));
            board.tasks.push_back(task);
            board.outcome.doing.get_or_insert("Starting");
        });
    }

    pub fn stop(&self) {
        self.board().stop.store(true, Ordering::Relaxed);
    }

    pub fn next_job(&self) -> Job {
        let mut board = self.board();
        loop {
            if let Some(task) = board.tasks.pop_front() {
                board.stop = Arc::default();
                let (study, stop) = (board.journal.study().clone(), Arc::clone(&board.stop));
                return Job { task, study, stop, turn: board.turn };
            }
            board = self.news.wait(board).unwrap_or_else(PoisonError::into_inner);
        }
    }

    /// Does nothing if the study has changed since that turn.
    pub fn publish(&self, turn: u64, change: impl FnOnce(&mut Outcome)) {
        self.announce(|board| {
            if board.turn == turn {
                change(&mut board.outcome);
                if !board.tasks.is_empty() {
                    board.outcome.doing.get_or_insert("Starting");
                }
            }
        });
    }

    /// All that the page shows, as soon as that is newer than the version that it has.
    pub fn state(&self, known: u64) -> Value {
        let waited = self.news.wait_timeout_while(self.board(), PATIENCE, |it| it.version == known);
        let board = waited.unwrap_or_else(PoisonError::into_inner).0;
        let journal = &board.journal;
        let kept = |it: &Kept| json!({"name": it.name, "study": it.study, "figures": it.figures});
        json!({
            "version": board.version,
            "name": journal.saved.as_ref().map_or(&self.folder.name, |saved| &saved.0),
            "study": journal.study(),
            "isSaved": journal.saved.as_ref().is_some_and(|saved| saved.1 == *journal.study()),
            "canUndo": journal.reached(-1).is_some(),
            "canRedo": journal.reached(1).is_some(),
            "kept": Vec::from_iter(journal.kept.iter().map(kept)),
            "outcome": board.outcome.to_json(),
        })
    }
}
