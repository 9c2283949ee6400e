//! Unpacks zip and gzip files, within the limits whatever sizes they state.

use std::io::{self, Cursor, Read};

use flate2::bufread::MultiGzDecoder;
use zip::ZipArchive;
use zip::read::ZipFile;

use crate::messages::{no_such_sheet, not_a_table, shown, too_large};
use crate::words::listed;
use scoregrad_table::error::{Error, Note, Result, quoted_list};
use scoregrad_table::limits::{MAX_FILE_BYTES, MAX_UNPACKED_BYTES};

pub(super) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1F\x8B")
}

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

#[inline(never)]
fn damaged() -> Error {
    not_a_table("is a damaged or incomplete zip file, gzip file or workbook, or one with a password")
}

fn unpacks_past(limit: u64) -> Error {
    too_large(format!("it unpacks to more than {} MB", limit / 1_000_000))
}

/// Unpacks into nothing, so that finding a limit passed costs no memory. Stops one byte after `most`.
#[inline(never)]
fn measure(packed: &mut dyn Read, most: u64) -> Result<u64> {
    io::copy(&mut packed.take(most + 1), &mut io::sink()).map_err(|_| damaged())
}

fn read_measured(packed: &mut dyn Read, size: u64) -> Result<Vec<u8>> {
    if size > MAX_FILE_BYTES as u64 {
        return Err(unpacks_past(MAX_FILE_BYTES as u64));
    }
    let mut bytes = vec![0; size as usize];
    packed.read_exact(&mut bytes).map_err(|_| damaged())?;
    Ok(bytes)
}

pub(super) fn gunzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let size = measure(&mut MultiGzDecoder::new(bytes), MAX_FILE_BYTES as u64)?;
    read_measured(&mut MultiGzDecoder::new(bytes), size)
}

pub(super) struct Zip<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Zip<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        const MOST_PARTS: usize = 10_000;
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|_| damaged())?;
        match archive.len() > MOST_PARTS {
            true => Err(too_large(format!("it holds more than {MOST_PARTS} files"))),
            false => Ok(Self(archive)),
        }
    }

    #[inline(never)]
    pub(super) fn has(&self, name: &str) -> bool {
        self.0.index_for_name(name).is_some()
    }

    #[inline(never)]
    pub(super) fn part(&mut self, name: &str) -> Result<ZipFile<'_, Cursor<&'a [u8]>>> {
        self.0.by_name(name).map_err(|_| damaged())
    }

    #[inline(never)]
    pub(super) fn stated_size(&mut self, name: &str) -> u64 {
        self.part(name).map_or(0, |part| part.size())
    }

    /// Checks that every part of a workbook is whole and no longer than it says.
    pub(super) fn check_parts(&mut self) -> Result<()> {
        if self.0.decompressed_size().unwrap_or(0) > MAX_UNPACKED_BYTES.into() {
            return Err(unpacks_past(MAX_UNPACKED_BYTES));
        }
        let mut allowance = MAX_UNPACKED_BYTES;
        for index in 0..self.0.len() {
            let mut part = self.0.by_index(index).map_err(|_| damaged())?;
            let size = part.size().min(allowance);
            if measure(&mut part, size)? > size {
                return Err(damaged());
            }
            allowance -= size;
        }
        Ok(())
    }

    pub(super) fn unpack(&mut self, name: &str) -> Result<Vec<u8>> {
        let size = match self.stated_size(name) {
            stated if stated > MAX_FILE_BYTES as u64 => stated,
            _ => measure(&mut self.part(name)?, MAX_FILE_BYTES as u64)?,
        };
        read_measured(&mut self.part(name)?, size)
    }

    pub(super) fn tables(&self) -> Vec<String> {
        let is_table = |path: &&str| {
            let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
            let (stem, ending) = name.rsplit_once('.').unwrap_or((name, "txt"));
            // macOS adds a hidden twin of each file.
            !(stem.is_empty() || stem.starts_with(['.', '~']) || listed("readme license licence", stem))
                && listed("csv tsv tab txt dat data json jsonl ndjson xlsx xlsm xls ods gz zip", ending)
        };
        let all: Vec<String> = self.0.file_names().filter_map(|name| Some(name.ok()?.into())).collect();
        all.iter().map(String::as_str).filter(is_table).map(String::from).collect()
    }

    /// The `wanted` file, or else the largest of the tables that have these `names`.
    pub(super) fn choose_table(
        &mut self,
        names: &[String],
        wanted: Option<&str>,
        notes: &mut Vec<Note>,
    ) -> Result<String> {
        Ok(match (wanted, names) {
            (_, []) => return Err(not_a_table("is a zip archive with no table in it")),
            (_, [only]) => only.clone(),
            (Some(name), _) if self.has(name) => name.into(),
            (Some(name), _) => return Err(no_such_sheet(name, names)),
            (None, _) => {
                // The World Bank's descriptions are larger than some of its tables.
                let merit = |name: &&String| (!name.to_ascii_lowercase().contains("metadata"), self.stated_size(name));
                let name = names.iter().rev().max_by_key(merit).cloned().unwrap_or_default();
                let (read, all) = (shown(&name), quoted_list(names));
                notes.push(Note::new(
                    "sheet",
                    format!(
                        "File {read} was read. To choose from {all}, set `sheet`; \"*\" joins those that are alike."
                    ),
                ));
                name
            }
        })
    }
}
