//! The addon's own threads, shared by every JavaScript thread of the process.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

type Work = Box<dyn FnOnce() + Send>;

/// Threads that start as they are needed and take work in order of arrival.
pub struct Pool {
    name: &'static str,
    threads_per_core: usize,
    state: Mutex<State>,
    wake: Condvar,
}

struct State {
    queue: VecDeque<Work>,
    threads: usize,
    idle: usize,
}

/// Proofs and signatures: milliseconds each.
pub static COMPUTE: Pool = Pool::new("anoncreds-compute", 1);
/// Keys, tails and passphrases: seconds each, kept apart so that proofs never queue behind them.
pub static LENGTHY: Pool = Pool::new("anoncreds-lengthy", 1);
/// Files and database locks, which mostly wait.
pub static WAITING: Pool = Pool::new("anoncreds-waiting", 2);

impl Pool {
    const fn new(name: &'static str, threads_per_core: usize) -> Self {
        let state = Mutex::new(State { queue: VecDeque::new(), threads: 0, idle: 0 });
        Self { name, threads_per_core, state, wake: Condvar::new() }
    }

    /// Queues work, which must not unwind. Fails only if not even one thread can be started.
    pub fn submit(&'static self, work: Work) -> std::io::Result<()> {
        let mut state = self.lock();
        if state.queue.len() >= state.idle && state.threads < *CORES * self.threads_per_core {
            match thread::Builder::new().name(self.name.into()).spawn(|| self.serve()) {
                Ok(_) => state.threads += 1,
                Err(error) if state.threads == 0 => return Err(error),
                Err(_) => {}
            }
        }
        state.queue.push_back(work);
        self.wake.notify_one();
        Ok(())
    }

    fn serve(&self) {
        let mut state = self.lock();
        loop {
            if let Some(work) = state.queue.pop_front() {
                drop(state);
                work();
                state = self.lock();
            } else {
                state.idle += 1;
                state = self.wake.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.idle -= 1;
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

static CORES: std::sync::LazyLock<usize> =
    std::sync::LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
