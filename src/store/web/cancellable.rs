//! Connections that stop waiting for a silent server once their read is cancelled.

use std::time::{Duration, Instant};

use ureq::Error;
use ureq::unversioned::transport::{Buffers, ConnectionDetails, Connector, NextTimeout, Transport};

use crate::scene::work;

const CHECK_INTERVAL: Duration = Duration::from_millis(250);

/// Goes last in a chain of connectors.
#[derive(Debug)]
pub struct Cancellable;

impl<In: Transport> Connector<In> for Cancellable {
    type Out = Connection<In>;

    fn connect(&self, _: &ConnectionDetails, made: Option<In>) -> Result<Option<Self::Out>, Error> {
        Ok(made.map(Connection))
    }
}

#[derive(Debug)]
pub struct Connection<T>(T);

impl<T: Transport> Transport for Connection<T> {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.0.buffers()
    }

    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        self.0.transmit_output(amount, timeout)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        // Windows leaves a socket in no known state after a read has timed out.
        if cfg!(windows) {
            return self.0.await_input(timeout);
        }
        let (started, patience) = (Instant::now(), *timeout.for_read().after);
        let short = NextTimeout { per_read: Some(CHECK_INTERVAL.into()), ..timeout };
        loop {
            match self.0.await_input(short) {
                Err(Error::Timeout(_)) if started.elapsed() < patience && !work::is_cancelled() => {
                }
                outcome => return outcome,
            }
        }
    }

    fn is_open(&mut self) -> bool {
        self.0.is_open()
    }

    fn is_tls(&self) -> bool {
        self.0.is_tls()
    }
}
