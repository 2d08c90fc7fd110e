//! What rain takes from a signal, and what it sends back.

use std::f64::consts::PI;

/// A curve of ITU-R P.838-3 in the logarithm of the frequency: bells on a straight line.
pub(crate) struct Fit {
    /// The height, the centre and the width of each.
    pub bells: &'static [[f64; 3]],
    pub slope: f64,
    pub offset: f64,
}

/// Its table 1: the logarithm of k, for horizontal polarisation.
pub(crate) const LOG_FACTOR: Fit = Fit {
    bells: &[
        [-5.339_80, -0.100_08, 1.130_98],
        [-0.353_51, 1.269_70, 0.454_00],
        [-0.237_89, 0.860_36, 0.153_54],
        [-0.941_58, 0.645_52, 0.168_17],
    ],
    slope: -0.189_61,
    offset: 0.711_47,
};

/// Its table 3: α, likewise.
pub(crate) const EXPONENT: Fit = Fit {
    bells: &[
        [-0.143_18, 1.824_42, -0.551_87],
        [0.295_91, 0.775_64, 0.198_22],
        [0.321_77, 0.637_73, 0.131_64],
        [-5.376_10, -0.962_30, 1.478_28],
        [16.172_1, -3.299_80, 3.439_90],
    ],
    slope: 0.678_49,
    offset: -1.955_37,
};

/// In dB a metre, one way, at a frequency in GHz and a rate in mm/h.
pub(super) fn attenuation(frequency: f64, rate: f64) -> f64 {
    let at = frequency.log10();
    let [log_factor, exponent] = [LOG_FACTOR, EXPONENT].map(|fit| {
        let bell =
            |&[height, centre, width]: &[f64; 3]| height * (-((at - centre) / width).powi(2)).exp();
        fit.bells.iter().map(bell).sum::<f64>() + fit.slope * at + fit.offset
    });
    10f64.powf(log_factor) * rate.powf(exponent) / 1000.0
}

/// The cross-section of a cubic metre: Rayleigh scattering by Marshall and Palmer's drops.
pub(super) fn reflectivity(wavelength: f64, rate: f64) -> f64 {
    PI.powi(5) * 0.93 * 200e-18 * rate.powf(1.6) / wavelength.powi(4)
}
