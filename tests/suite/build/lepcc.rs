//! LEPCC blobs.

pub fn blob(tag: &str, body: &[u8]) -> Vec<u8> {
    let checked = [&(body.len() as u64 + 24).to_le_bytes(), body].concat();
    let (mut low, mut high) = (0xffff_u32, 0xffff_u32);
    for word in checked.chunks(2) {
        low = (low + 256 * u32::from(word[0]) + u32::from(*word.get(1).unwrap_or(&0)) - 1) % 0xffff
            + 1;
        high = (high + low - 1) % 0xffff + 1;
    }
    [tag.as_bytes(), &[1, 0], &((high << 16) | low).to_le_bytes(), &checked].concat()
}

pub fn packed(values: &[u32]) -> Vec<u8> {
    let width = values.iter().map(|value| 32 - value.leading_zeros()).max().unwrap_or(0);
    let (size_code, size) = if values.len() < 256 { (2, 1) } else { (1, 2) };
    let mut bytes = vec![(size_code << 6) | width as u8];
    bytes.extend(&values.len().to_le_bytes()[..size]);
    let bits = values.iter().flat_map(|value| (0..width).map(move |bit| (value >> bit) as u8 & 1));
    let bits: Vec<_> = bits.collect();
    bytes.extend(bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte * 2 + bit)));
    bytes
}

fn sections(values: &[u32]) -> Vec<u8> {
    let minima: Vec<_> = values.chunks(128).map(|it| *it.iter().min().unwrap()).collect();
    let mut bytes = packed(&minima);
    for (section, minimum) in values.chunks(128).zip(minima) {
        bytes.extend(packed(&section.iter().map(|value| value - minimum).collect::<Vec<_>>()));
    }
    bytes
}

/// `cells` are steps of `cell` from `least`, sorted by y and then x.
pub fn positions(least: [f64; 3], cell: [f64; 3], cells: &[[u32; 3]]) -> Vec<u8> {
    let top = |axis: usize| f64::from(cells.iter().map(|it| it[axis]).max().unwrap());
    let greatest = [0, 1, 2].map(|axis| least[axis] + cell[axis] * top(axis));
    let mut body = bytemuck::cast_slice(&[least, greatest, cell.map(|it| it / 2.0)]).to_vec();
    body.extend((cells.len() as u64).to_le_bytes());
    let mut lists: [Vec<u32>; 4] = Default::default();
    let mut last_y = 0;
    for row in cells.chunk_by(|first, second| first[1] == second[1]) {
        lists[0].push(row[0][1] - std::mem::replace(&mut last_y, row[0][1]));
        lists[1].push(row.len() as u32);
        let mut last_x = 0;
        lists[2].extend(row.iter().map(|it| it[0] - std::mem::replace(&mut last_x, it[0])));
        lists[3].extend(row.iter().map(|it| it[2]));
    }
    body.extend(lists.iter().flat_map(|list| sections(list)));
    blob("LEPCC     ", &body)
}

/// `rest` is indices into the palette, or colours if that is empty, or nothing for one colour.
pub fn colors(count: u32, palette: &[[u8; 3]], rest: &[u8]) -> Vec<u8> {
    let header = [palette.len() as u8, 0, 0, u8::from(rest.is_empty())];
    blob("ClusterRGB", &[&count.to_le_bytes(), &header, palette.as_flattened(), rest].concat())
}
