//! One value of a column, and what its logical type makes of it.

use std::fmt::Write;

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;

use crate::text::time;

const NANOS: i64 = 1_000_000_000;
const DAY: i64 = 86_400;

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Null,
    Whole(i128),
    Single(f32),
    Double(f64),
    Bytes(&'a [u8]),
    Uuid(&'a [u8]),
    /// Seconds from 1970, and nanoseconds.
    Moment(i64, i64, Shown),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shown {
    Day,
    Clock,
    Both,
}

impl Value<'_> {
    #[inline]
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Double(number) => Some(number),
            Self::Single(number) => Some(number.into()),
            Self::Whole(number) => Some(number as f64),
            _ => None,
        }
    }

    pub fn write_to(self, text: &mut String) {
        text.clear();
        _ = match self {
            Self::Null => Ok(()),
            Self::Whole(number) => write!(text, "{number}"),
            Self::Single(number) => write!(text, "{number}"),
            Self::Double(number) => write!(text, "{number}"),
            Self::Bytes(bytes) => text.write_str(String::from_utf8_lossy(bytes).trim()),
            Self::Uuid(bytes) => bytes.iter().enumerate().try_for_each(|(at, byte)| {
                write!(text, "{}{byte:02x}", if [4, 6, 8, 10].contains(&at) { "-" } else { "" })
            }),
            Self::Moment(seconds, nanos, shown) => {
                let whole = time::iso(seconds as _);
                let (day, clock) = whole.trim_end_matches('Z').split_once('T').unwrap_or_default();
                let fraction = format!(".{nanos:09}");
                let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
                match shown {
                    Shown::Day => text.write_str(day),
                    Shown::Clock => write!(text, "{clock}{fraction}"),
                    Shown::Both => write!(text, "{day}T{clock}{fraction}"),
                }
            }
        };
    }
}

/// What the stored values of a column stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Plain,
    /// With the mask of its bits.
    Unsigned(u64),
    /// With its divisor.
    Decimal(f64),
    Half,
    Uuid,
    Days,
    /// With their number in a second.
    Ticks(i64, Shown),
}

impl Meaning {
    pub fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType as Old;
        let per_second = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => NANOS,
        };
        let mask = if column.physical_type() == Type::INT32 { u32::MAX.into() } else { u64::MAX };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Decimal(_)), _) | (_, Old::DECIMAL) => {
                Self::Decimal(10_f64.powi(column.type_scale()))
            }
            (Some(LogicalType::Integer(it)), _) if !it.is_signed => Self::Unsigned(mask),
            (_, Old::UINT_32 | Old::UINT_64) => Self::Unsigned(mask),
            (Some(LogicalType::Float16), _) => Self::Half,
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Date), _) | (_, Old::DATE) => Self::Days,
            (Some(LogicalType::Time(it)), _) => Self::Ticks(per_second(&it.unit), Shown::Clock),
            (Some(LogicalType::Timestamp(it)), _) => Self::Ticks(per_second(&it.unit), Shown::Both),
            (_, Old::TIME_MILLIS) => Self::Ticks(1_000, Shown::Clock),
            (_, Old::TIME_MICROS) => Self::Ticks(1_000_000, Shown::Clock),
            (_, Old::TIMESTAMP_MILLIS) => Self::Ticks(1_000, Shown::Both),
            (_, Old::TIMESTAMP_MICROS) => Self::Ticks(1_000_000, Shown::Both),
            _ if column.physical_type() == Type::INT96 => Self::Ticks(1_000_000, Shown::Both),
            _ => Self::Plain,
        }
    }

    #[inline]
    pub fn give(self, stored: Value<'_>) -> Value<'_> {
        let scaled = |number: i128, divisor: f64| match divisor {
            1.0 => Value::Whole(number),
            _ => Value::Double(number as f64 / divisor),
        };
        match (self, stored) {
            (Self::Plain, _) => stored,
            (Self::Unsigned(mask), Value::Whole(number)) => Value::Whole(number & i128::from(mask)),
            (Self::Decimal(divisor), Value::Whole(number)) => scaled(number, divisor),
            (Self::Decimal(divisor), Value::Bytes(bytes @ [first, ..])) => {
                let sign = i128::from(*first as i8 >> 7);
                scaled(bytes.iter().fold(sign, |all, &byte| all << 8 | i128::from(byte)), divisor)
            }
            (Self::Half, Value::Bytes(&[low, high])) => {
                Value::Single(half(u16::from_le_bytes([low, high])))
            }
            (Self::Uuid, Value::Bytes(bytes)) => Value::Uuid(bytes),
            (Self::Days, Value::Whole(days)) => {
                Value::Moment((days as i64).saturating_mul(DAY), 0, Shown::Day)
            }
            (Self::Ticks(rate, shown), Value::Whole(ticks)) => {
                let ticks = ticks as i64;
                Value::Moment(
                    ticks.div_euclid(rate),
                    ticks.rem_euclid(rate) * (NANOS / rate),
                    shown,
                )
            }
            _ => stored,
        }
    }
}

/// An IEEE 754 number of 16 bits.
fn half(bits: u16) -> f32 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 0x1f), f32::from(bits & 0x3ff));
    let size = match exponent {
        0 => fraction * 2_f32.powi(-24),
        0x1f => f32::NAN,
        _ => (1024.0 + fraction) * 2_f32.powi(exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}
