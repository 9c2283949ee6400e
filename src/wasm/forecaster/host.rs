//! What the worker lends to a call: a way to report progress, and to reach the rest of its team.

use std::ops::Range;

use js_sys::{Array, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::device;
use scoregrad_forecast::compute::{Backend, Job, Progress};
use scoregrad_forecast::model::pretrained::Adviser;
use scoregrad_kernels::team::{Parcels, Post, Team};
use scoregrad_table::error::Result;

#[wasm_bindgen]
extern "C" {
    /// `Host` in `worker/host.ts`.
    #[derive(Clone)]
    pub type Host;

    #[wasm_bindgen(method, getter)]
    fn place(this: &Host) -> usize;

    #[wasm_bindgen(method, getter)]
    fn size(this: &Host) -> usize;

    #[wasm_bindgen(method)]
    fn report(this: &Host, stage: &str, done: usize, total: usize, loss: Option<f32>);

    #[wasm_bindgen(method)]
    fn post(this: &Host, bytes: &[u8], first: usize, end: usize) -> Promise;
}

/// Holds what a `Job` borrows.
pub struct Services {
    host: Host,
    backend: Option<Box<dyn Backend>>,
    adviser: Option<Box<dyn Adviser>>,
    report: Box<dyn Fn(Progress)>,
    post: Box<Post>,
}

impl Services {
    pub fn new(host: Host) -> Result<Self> {
        let (reporter, poster) = (host.clone(), host.clone());
        let post = move |bytes: &[u8], places: Range<usize>| -> Parcels {
            let delivery = JsFuture::from(poster.post(bytes, places.start, places.end));
            Box::pin(async move {
                // It never rejects: a team that fails has its workers ended.
                let parcels: Array = delivery.await.unwrap_throw().unchecked_into();
                parcels.iter().map(|parcel| parcel.unchecked_into::<Uint8Array>().to_vec()).collect()
            })
        };
        let report = move |Progress { stage, done, total, loss }| reporter.report(stage, done, total, loss);
        #[cfg(feature = "burn")]
        let adviser = super::pretrained::chronos(&host)?.map(|chronos| Box::new(chronos) as Box<dyn Adviser>);
        #[cfg(not(feature = "burn"))]
        let adviser = None;
        Ok(Self { host, backend: device::backend()?, adviser, report: Box::new(report), post: Box::new(post) })
    }

    pub fn job(&self) -> Job<'_> {
        let team = Team { place: self.host.place(), size: self.host.size(), post: &self.post };
        Job { team, adviser: self.adviser.as_deref(), ..Job::new(self.backend.as_deref(), &self.report) }
    }
}
