//! Balls and discs against exact rational arithmetic.

use knap::inside::Budget;
use knap::inside::integers::{Ball, Complex, Disc, Int};
use num_bigint::BigInt;
use num_complex::Complex as Pair;
use num_rational::BigRational;

type Exact = Pair<BigRational>;

fn exact(z: Complex) -> Exact {
    let [re, im] = [z.re, z.im].map(|x| BigRational::from_float(x).unwrap());
    Pair::new(re, im)
}

fn holds(disc: Disc, value: &Exact) -> bool {
    (exact(disc.centre) - value).norm_sqr() <= exact(disc.radius.into()).norm_sqr()
}

/// Peels the centre off fifty bits at a time, so that the last disc shows the true radius.
fn ball_holds(ball: &Ball, value: &Exact) -> bool {
    let (mut rest, mut value) = (ball.clone(), value.clone());
    for _ in 0..12 {
        if rest.is_zero() {
            return value == exact(Complex::ZERO);
        }
        let k = rest.magnitude();
        let scale = BigRational::from(BigInt::from(2)).pow(k as i32);
        let disc = rest.scaled(k);
        if !holds(disc, &value.unscale(scale.clone())) {
            return false;
        }
        let whole = |x: f64| (x * 1e12).round() / (1u64 << 40) as f64;
        let part = Complex::new(
            whole(disc.centre.re * 1.099511627776),
            whole(disc.centre.im * 1.099511627776),
        );
        rest = &rest - &Ball::near(part).doubled(k);
        value -= exact(part).scale(scale);
    }
    true
}

#[test]
fn results_hold_the_exact_values() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut sharp = 0;
    for _ in 0..60 {
        let bits = random.usize(8..200);
        let mut all = Vec::new();
        for _ in 0..3 {
            let scale = 0.5f64.powi(random.i32(0..40));
            let z = Complex::new(random.i16(..).into(), random.i16(..).into()) * scale;
            all.push((exact(z), Ball::near(z).blurred(bits), Disc::at(z)));
        }
        for _ in 0..7 {
            let [(x, a, p), (y, b, q)] = [(); 2].map(|()| &all[random.usize(..all.len())]);
            let new = match (random.u8(..4), a.inverse(), p.inverse()) {
                (0, ..) => (x + y, a + b, *p + *q),
                (1, ..) => (x - y, a - b, *p - *q),
                (2, Some(ball), Some(disc)) => (x.inv(), ball, disc),
                _ => (x * y, a * b, *p * *q),
            };
            assert!(ball_holds(&new.1, &new.0) && holds(new.2, &new.0));
            sharp += usize::from(new.1.is_nonzero());
            all.push(new);
        }
    }
    assert!(sharp > 300);
}

#[test]
fn roots_and_logarithms_are_tight() {
    let budget = Budget::default();
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..200 {
        let z = Complex::new(random.i16(..).into(), random.i16(1..).into()) / 1024.0;
        let log = Disc::at(z).log().unwrap();
        assert!(log.radius < 1e-12 && (log.centre - z.ln()).norm() <= log.radius + 1e-15);
        let root = Ball::near(z * z)
            .blurred(300)
            .square_root(&budget)
            .unwrap()
            .unwrap();
        assert!(ball_holds(&root, &exact(z)) || ball_holds(&root, &exact(-z)));
        assert!((&root - &root).magnitude() < -280);
    }
    let third = Ball::exact(&3.into()).blurred(200).inverse().unwrap();
    let far = &Ball::exact(&Int::from(10).pow(40)) * &third;
    assert!(far.integers().is_empty());
    assert_eq!(far.nearest().to_string(), "3".repeat(40));
    assert!((&far * &Ball::exact(&3.into())).integers().single() == Some(&Int::from(10).pow(40)));
}
