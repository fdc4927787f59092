use super::*;
use crate::geo::Geodetic;
use crate::scene::{Detail, limits};

fn walk(package: &Package) -> (Vec<Tile>, Load) {
    let Dataset { root, problems, .. } = package.open().unwrap();
    let mut load = Load { problems, ..Load::default() };
    (all_tiles(root, &mut load), load)
}

fn chain(length: usize) -> Vec<Vec<usize>> {
    (1..=length).map(|next| if next < length { vec![next] } else { vec![] }).collect()
}

#[test]
fn both_metrics_give_a_diameter_on_screen() {
    let (tiles, _) = walk(&Package::documented());
    assert_eq!(tiles[0].detail, Detail::Always);
    assert_eq!(tiles[1].detail, Detail::ScreenSize { metres: 40.0, pixels: 300.0 });
    assert_eq!(tiles[1].content.as_ref().unwrap().name(), "nodes/7");

    let Detail::ScreenSize { metres, pixels } = Package::single().open().unwrap().root.detail
    else {
        panic!("the node has a threshold");
    };
    assert!((metres - 26.0).abs() < 1e-9 && (pixels - 300.0).abs() < 1e-9);
}

#[test]
fn boxes_are_in_earth_centred_axes_with_a_margin() {
    let obb = Package::single().open().unwrap().root.volume.obb();
    let center = Geodetic::from_degrees(CENTER[0], CENTER[1], CENTER[2]).to_ecef();
    assert!(obb.center.distance(center) < 1e-6);
    assert_eq!((obb.axes, obb.half_size.to_array()), (glam::DMat3::IDENTITY, [3.5, 4.5, 12.5]));
}

#[test]
fn a_few_levels_of_a_page_are_listed_and_other_pages_wait() {
    let listed_levels = |children: &[Vec<usize>]| {
        let dataset = Package::paged(children).without("nodepages/1.json").open().unwrap();
        assert_eq!(dataset.problems, []);
        let (mut tile, mut levels) = (&dataset.root, 0);
        while let Children::Listed(children) = &tile.children {
            (tile, levels) = (&children[0], levels + 1);
        }
        assert!(matches!(tile.children, Children::Deferred(_)));
        levels
    };
    assert_eq!(listed_levels(&chain(8)), 2);
    assert_eq!(listed_levels(&[vec![4], vec![], vec![], vec![], vec![]]), 0);
}

#[test]
fn children_can_be_read_again() {
    let root = Package::paged(&chain(9)).open().unwrap().root;
    let mut load = Load::default();
    for _ in 0..2 {
        assert_eq!(all_tiles(root.clone(), &mut load).len(), 9);
    }
    assert_eq!(load.problems, []);
}

#[test]
fn a_missing_page_costs_only_its_own_nodes() {
    let package = Package::paged(&[vec![1, 4], vec![], vec![], vec![], vec![]]);
    let (tiles, load) = walk(&package.without("nodepages/1.json"));
    assert_eq!(tiles.len(), 2);
    assert_eq!(summary(&load), [(Severity::Error, Code::Missing, "nodepages/1.json")]);
}

#[test]
fn documents_stand_in_for_missing_pages() {
    let (tiles, load) = walk(&Package::documented().stating("nodePages", json!({})));
    assert_eq!(tiles.len(), 2);
    assert_eq!(summary(&load), [(Severity::Warning, Code::Missing, "nodepages/0.json")]);
}

#[test]
fn every_node_is_visited_once_however_it_is_linked() {
    // Each pair of nodes has both of the next pair as children: 2^40 paths.
    let pair = |first: usize| if first < 80 { vec![first, first + 1] } else { vec![] };
    let ladder: Vec<_> = (0..=80).map(|node: usize| pair(node.div_ceil(2) * 2 + 1)).collect();
    for children in [vec![vec![0]], vec![vec![1], vec![0]], vec![vec![1, 1], vec![]], ladder] {
        let (tiles, load) = walk(&Package::paged(&children));
        assert_eq!(tiles.len(), children.len());
        assert!(!load.problems.is_empty());
        assert!(load.problems.iter().all(|problem| problem.code == Code::Cycle));
    }
}

#[test]
fn a_cycle_of_documents_is_caught_under_any_spelling() {
    let leaf = json!({"mbs": [0, 0, 0, 1], "children": [{"href": "../7/../root/"}]});
    let name = "nodes/7/3dNodeIndexDocument.json";
    let (tiles, load) = walk(&Package::documented().with_json(name, &leaf));
    assert_eq!(tiles.len(), 2);
    assert_eq!(summary(&load), [(Severity::Error, Code::Cycle, name)]);
}

#[test]
fn depth_is_limited() {
    let (tiles, load) = walk(&Package::paged(&chain(limits::TREE_DEPTH + 9)));
    assert_eq!(tiles.len(), limits::TREE_DEPTH + 1);
    assert_eq!(load.problems[0].code, Code::TooLarge);
}
