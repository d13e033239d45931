//! The field's inner step on x86-64 processors that keep two carry chains at once.

#![allow(unsafe_code)]

/// Exists only on a processor that has BMI2 and ADX.
#[derive(Clone, Copy)]
pub struct Adx(());

impl Adx {
    #[inline(always)]
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("adx")).then_some(Self(()))
    }

    /// Adds `limbs` · `factor` to a sum that has room for it.
    #[inline(always)]
    pub fn add_row(self, [s0, s1, s2, s3, s4]: &mut [u64; 5], limbs: &[u64; 4], factor: u64) {
        // SAFETY: `detect` found the instructions, and they read only the four limbs.
        unsafe {
            std::arch::asm!(
                "xor {low:e}, {low:e}",
                "mulx {high}, {low}, [{limbs}]", "adox {0}, {low}", "adcx {1}, {high}",
                "mulx {high}, {low}, [{limbs} + 8]", "adox {1}, {low}", "adcx {2}, {high}",
                "mulx {high}, {low}, [{limbs} + 16]", "adox {2}, {low}", "adcx {3}, {high}",
                "mulx {high}, {low}, [{limbs} + 24]", "adox {3}, {low}", "adcx {4}, {high}",
                "mov {low:e}, 0", "adox {4}, {low}",
                inout(reg) *s0, inout(reg) *s1, inout(reg) *s2, inout(reg) *s3, inout(reg) *s4,
                limbs = in(reg) limbs, low = out(reg) _, high = out(reg) _, in("rdx") factor,
                options(pure, readonly, nostack),
            );
        }
    }
}
