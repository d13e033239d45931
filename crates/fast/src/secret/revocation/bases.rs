//! Tables of the public points that every proof of non-revocation under one key uses.

use std::any::TypeId;
use std::sync::Arc;

use super::lines;
use crate::curve::params::{Fq, Fq2};
use crate::curve::{Comb, Lines, SecretG1, SecretG2};
use crate::powers::Powers;
use crate::powers::cache::{Identity, Lookup};
use crate::revocation::Key;

pub struct Bases {
    pub g: Comb<Fq>,
    pub h: Comb<Fq>,
    pub htilde: Comb<Fq>,
    pub h_cap: Comb<Fq2>,
    pub h_cap_lines: Lines,
    pub y_lines: Lines,
    pub u_lines: Lines,
}

impl Bases {
    /// From the cache, which keeps them from a key's second sighting.
    pub fn of(powers: &Powers, key: &Key) -> Arc<Self> {
        let (in_g1, in_g2) = ([key.g, key.h, key.htilde], [key.h_cap, key.y, key.u]);
        let identity = || Identity {
            table: TypeId::of::<Self>(),
            modulus: Vec::new(),
            base: [in_g1.map(|point| point.to_bytes()), in_g2.map(|point| point.to_bytes())]
                .concat()
                .concat(),
            negative: false,
            inverted: false,
        };
        let comes_again = match powers.cache().look_up(identity()) {
            Lookup::Table(bases) => return bases,
            Lookup::Seen => true,
            Lookup::Unseen => false,
        };
        let [g, h, htilde] = in_g1.map(|point| Comb::of(&SecretG1::from(&point)));
        let [h_cap_lines, y_lines, u_lines] = in_g2.each_ref().map(lines);
        let h_cap = Comb::of(&SecretG2::from(&key.h_cap));
        let bytes = 3 * g.bytes() + h_cap.bytes() + 3 * h_cap_lines.bytes();
        let bases = Arc::new(Self { g, h, htilde, h_cap, h_cap_lines, y_lines, u_lines });
        if comes_again {
            powers.cache().keep(identity(), bases.clone(), bytes);
        }
        bases
    }
}
