//! Evaluation over columns agrees with evaluation row by row.

use fastrand::Rng;

use super::*;

const ROWS: usize = 24;

/// In the forms below, N, B, V and T stand for a number, a boolean, a vector and a text.
/// The first four of each hold no other form.
fn forms(kind: char) -> &'static str {
    match kind {
        'N' => {
            "${n};2;${gaps};${json};N + N;N * N;N / N;N % N;-N;clamp(N, N, N);length(V);V.y;V[N];\
            dot(V, V);B ? N : N;Number(T);normalize(N);hsl(N, N, N).g;[N, N][1]"
        }
        'B' => {
            "${n} > 0;true;${t} === 'a';${gaps} !== null;N < N;N === N;V !== V;T === T;B && B;\
            B || B || B;!B;B ? B : B;Boolean(B);isNaN(N);T =~ regExp('a');N === T"
        }
        'V' => {
            "${v};vec3(1, 2, 3);vec3(${n});${short};V + V;V * N;N * V;V / N;mix(V, V, N);\
            cross(V, V);normalize(V);B ? V : B ? V : V;vec3(N, vec2(V));min(V, N)"
        }
        _ => "${t};'a';${missing};`${n}`;T + N;String(V);B ? T : T",
    }
}

fn generate(rng: &mut Rng, kind: char, depth: usize) -> String {
    let kind = if rng.u8(..20) == 0 { rng.choice(['N', 'B', 'V', 'T']).unwrap() } else { kind };
    let forms: Vec<_> = forms(kind).split(';').take(if depth == 0 { 4 } else { 99 }).collect();
    let form = rng.choice(forms).unwrap();
    let is_letter = |at: usize| form.as_bytes().get(at).is_some_and(u8::is_ascii_alphabetic);
    let expand = |(at, it): (usize, char)| {
        if "NBVT".contains(it) && !is_letter(at + 1) && !is_letter(at.wrapping_sub(1)) {
            format!("({})", generate(rng, it, depth - 1))
        } else {
            it.to_string()
        }
    };
    form.char_indices().map(expand).collect()
}

fn table(rng: &mut Rng) -> Table {
    let mut numbers = |count| (0..count).map(|_| f64::from(rng.i8(-2..4))).collect::<Vec<_>>();
    let gaps = numbers(ROWS - 2).into_iter().map(f64::sqrt).collect();
    let texts = [Some("a"), Some("1"), None].into_iter().cycle().map(|it| it.map(Box::from));
    let json = [Some(json!(1)), Some(json!(true)), None, Some(json!([1, 2])), Some(json!(0.5))];
    let columns = vec![
        column("n", Values::Numbers(numbers(ROWS))),
        column("gaps", Values::Numbers(gaps)),
        column("v", Values::Vectors { width: 3, numbers: numbers(3 * ROWS) }),
        column("short", Values::Vectors { width: 3, numbers: numbers(3 * ROWS - 4) }),
        column("t", Values::Text(texts.take(ROWS).collect())),
        column("json", Values::Json(json.into_iter().cycle().take(ROWS).collect())),
    ];
    Table { rows: ROWS, columns, ..Table::default() }
}

#[test]
fn both_paths_agree() {
    let mut rng = Rng::with_seed(11);
    let rows: Vec<usize> = (0..ROWS).collect();
    let mut values = 0;
    for kind in ['N', 'B', 'V', 'T'].into_iter().cycle().take(3000) {
        let (table, depth) = (table(&mut rng), rng.usize(1..4));
        let text = generate(&mut rng, kind, depth);
        // Constants of the wrong type are refused.
        let Ok(expression) = compile(&text) else { continue };
        let scope = Scope::of(&table);
        let lanes = expression.at_rows(&scope, &rows);
        for &row in &rows {
            let alone = expression.at_row(&scope, row);
            assert_eq!(format!("{:?}", lanes.get(row)), format!("{alone:?}"), "{text}, row {row}");
            values += usize::from(alone.is_ok());
        }
    }
    assert!(values > 30_000, "only {values} values were compared");
}

#[test]
fn chunks_join_up() {
    let numbers: Vec<f64> = (0..1300).map(f64::from).collect();
    let styled = evaluate(&json!({"pointSize": "${h}"}), heights(&numbers));
    let sizes: Vec<f64> = styled.looks.iter().map(|it| it.point_size.unwrap().into()).collect();
    assert_eq!(sizes, numbers);
}
