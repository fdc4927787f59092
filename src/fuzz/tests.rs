use std::fs;
use std::path::PathBuf;

use super::mutate::mutate;
use super::*;
use crate::scene::guarded;

const MUTANTS_PER_TARGET: usize = 200;

#[test]
fn seeds_are_read_and_their_mutants_cause_no_fault() {
    let mut failures = Vec::new();
    for target in &TARGETS {
        let seeds = seeds::of(target.name);
        for (index, seed) in seeds.iter().enumerate() {
            let outcome = watch::run(target, seed);
            if !matches!(outcome, Ok(true)) {
                failures.push(format!("seed {index} of {} gives {outcome:?}", target.name));
            }
        }
        let (mut random, mut refused) = (fastrand::Rng::with_seed(9), 0);
        for seed in seeds.iter().cycle().take(MUTANTS_PER_TARGET) {
            let mut input = seed.clone();
            (0..random.u8(1..=3)).for_each(|_| mutate(&mut input, &mut random));
            match watch::run(target, &input) {
                Ok(is_read) => refused += usize::from(!is_read),
                Err(watch::Fault { site, detail }) => {
                    let input = input.escape_ascii();
                    failures.push(format!("{}: {site}: {detail}\n{input}", target.name));
                }
            }
        }
        // Either extreme would mean that the mutants do not try the parser.
        if !(1..MUTANTS_PER_TARGET).contains(&refused) {
            failures.push(format!("{} refuses {refused} mutants", target.name));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn a_caught_panic_and_a_huge_allocation_are_faults() {
    let fault = |run| watch::run(&Target { name: "", run }, &[]).unwrap_err().detail;
    assert!(fault(|input| guarded(|| Ok(input[3])).is_ok()).contains("out of bounds"));
    let reserves = |_: &[u8]| std::hint::black_box(Vec::<u8>::with_capacity(800 << 20)).is_empty();
    assert!(fault(reserves).contains("allocated"));
}

#[test]
fn a_url_in_a_bundle_is_never_requested() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/a", server.local_addr().unwrap());
    let read = crate::store::Resource::in_memory([("a", Vec::new())]).join(&url).read();
    assert_eq!(read.unwrap_err().code, crate::scene::Code::Missing);
    server.set_nonblocking(true).unwrap();
    assert!(server.accept().is_err());
}

#[test]
#[ignore = "scripts/fuzz runs it, to fill the folder that TILESCOPE_SEEDS names"]
fn write_seeds() {
    let Some(top) = std::env::var_os("TILESCOPE_SEEDS").map(PathBuf::from) else { return };
    for Target { name, .. } in TARGETS {
        let folder = top.join(name).join("corpus");
        fs::create_dir_all(&folder).unwrap();
        for (index, seed) in seeds::of(name).into_iter().enumerate() {
            fs::write(folder.join(format!("seed-{index}")), seed).unwrap();
        }
    }
}
