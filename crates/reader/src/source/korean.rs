//! Windows' Korean code page, 949.
//!
//! Node knows only the older EUC-KR by that name, and garbles the syllables that Windows added. Those are all the
//! others of Unicode, in order, so the host's table is enough to work them out.

use std::ops::RangeInclusive;

const OLD_BYTES: RangeInclusive<u8> = 0xA1..=0xFE;
const SYLLABLES: RangeInclusive<char> = '가'..='힣';

/// `decode_old` need only know EUC-KR.
pub(super) fn decode(bytes: &[u8], decode_old: &dyn Fn(&[u8]) -> Option<String>) -> Option<String> {
    let table = characters(decode_old)?;
    let (mut text, mut rest) = (String::with_capacity(bytes.len()), bytes);
    while let Some(&lead) = rest.split_off_first() {
        if lead.is_ascii() {
            text.push(lead.into());
            continue;
        }
        let trail = rest.first().copied().unwrap_or(0);
        let character = table[place(lead, trail)];
        text.push(character);
        if character != char::REPLACEMENT_CHARACTER || (!trail.is_ascii() && (0x81..0xFF).contains(&lead)) {
            rest = &rest[1..];
        }
    }
    Some(text)
}

fn place(lead: u8, trail: u8) -> usize {
    usize::from(lead - 0x80) << 8 | usize::from(trail)
}

fn characters(decode_old: &dyn Fn(&[u8]) -> Option<String>) -> Option<Vec<char>> {
    let old_pairs = || OLD_BYTES.flat_map(|lead| OLD_BYTES.map(move |trail| (lead, trail)));
    let old = decode_old(&old_pairs().flat_map(|(lead, trail)| [lead, trail, b'\n']).collect::<Vec<u8>>())?;
    let (mut table, mut is_old) = (vec![char::REPLACEMENT_CHARACTER; 1 << 15], vec![false; 1 << 16]);
    for ((lead, trail), line) in old_pairs().zip(old.split('\n')) {
        // Node gives private characters for the rows that the standard leaves free.
        if let Some(character) = line.chars().next().filter(|c| !matches!(c, '\u{E000}'..='\u{F8FF}')) {
            table[place(lead, trail)] = character;
            *is_old.get_mut(character as usize)? = true;
        }
    }
    (table[place(0xA2, 0xE6)], table[place(0xA2, 0xE7)]) = ('€', '®');
    let mut added = SYLLABLES.filter(|&syllable| !is_old[syllable as usize]);
    for lead in 0x81..=0xC6 {
        let is_free = |trail: &u8| trail.is_ascii_alphabetic() || (*trail > 0x80 && (lead < 0xA1 || *trail < 0xA1));
        (0..0xFF).filter(is_free).zip(&mut added).for_each(|(trail, syllable)| table[place(lead, trail)] = syllable);
    }
    Some(table)
}
