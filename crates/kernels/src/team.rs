//! Workers that run the same job side by side. They share no memory, so each does its share of the work that can be
//! split, repeats the rest, and sends the others what it found. No result may depend on how many there are.

use std::ops::Range;
use std::pin::Pin;

use bytemuck::Pod;

use crate::error::{Error, Result};

/// What each worker sent to this one, by place.
pub type Parcels = Pin<Box<dyn Future<Output = Vec<Vec<u8>>>>>;

/// Sends some bytes to the other workers among some places, and waits until all have sent theirs.
pub type Post = dyn Fn(&[u8], Range<usize>) -> Parcels;

#[derive(Clone, Copy)]
pub struct Team<'a> {
    /// The leader's is 0.
    pub place: usize,
    pub size: usize,
    pub post: &'a Post,
}

impl Team<'_> {
    pub const ALONE: Team<'static> = Team { place: 0, size: 1, post: &|_, _| Box::pin(async { Vec::new() }) };

    /// This worker's run of some items. The runs follow one another in the order of the places.
    pub fn share(&self, items: usize) -> Range<usize> {
        items * self.place / self.size..items * (self.place + 1) / self.size
    }

    /// Gives every worker the values of all, in the order of their places.
    pub async fn join<T: Pod>(&self, own: Vec<T>) -> Vec<T> {
        self.exchange(own, 0..self.size).await
    }

    /// As `join`, for the leader alone. The others' work is over, and they end with the error `dismissed`.
    pub async fn hand_in<T: Pod>(&self, own: Vec<T>) -> Result<Vec<T>> {
        let all = self.exchange(own, 0..1).await;
        if self.place == 0 { Ok(all) } else { Err(Error::new("dismissed", "This worker has done its share.")) }
    }

    async fn exchange<T: Pod>(&self, mut values: Vec<T>, recipients: Range<usize>) -> Vec<T> {
        if self.size == 1 {
            return values;
        }
        let parcels = (self.post)(bytemuck::cast_slice(&values), recipients).await;
        let own = size_of_val(&values[..]);
        values.resize(values.len() + parcels.iter().map(Vec::len).sum::<usize>() / size_of::<T>(), T::zeroed());
        surround(bytemuck::cast_slice_mut(&mut values), own, self.place, &parcels);
        values
    }
}

/// Moves the first `own` bytes to their place among the parcels, and fills the rest from those.
fn surround(bytes: &mut [u8], own: usize, place: usize, parcels: &[Vec<u8>]) {
    bytes.copy_within(..own, parcels[..place].iter().map(Vec::len).sum());
    let mut at = 0;
    for (sender, parcel) in parcels.iter().enumerate() {
        bytes[at..][..parcel.len()].copy_from_slice(parcel);
        at += if sender == place { own } else { parcel.len() };
    }
}
