//! Walks the node hierarchy of the default scene.

use glam::{DMat4, DQuat, DVec3, DVec4, Mat4};

use super::Gltf;
use super::limits::PLACED_NODES;
use super::schema::{Document, Node};
use crate::scene::{Code, Load, Problem, Result, allowance, limits};

pub struct PlacedMesh {
    pub node: usize,
    pub mesh: usize,
    pub model_from_mesh: DMat4,
}

enum Step {
    Enter { node: usize, model_from_parent: DMat4 },
    Leave { node: usize },
}

/// Every mesh of the scene, in document order.
pub fn placed_meshes(gltf: &Gltf<'_>, load: &mut Load) -> Result<Vec<PlacedMesh>> {
    let nodes = &gltf.document.nodes;
    let visits = walk(&gltf.document, load)?;
    let mut model_from_nodes =
        vec![None; if gltf.document.skins.is_empty() { 0 } else { nodes.len() }];
    for &(node, model_from_node) in &visits {
        if let Some(slot) = model_from_nodes.get_mut(node) {
            *slot = Some(model_from_node);
        }
    }
    let place = |(index, model_from_node): (usize, DMat4)| {
        let node = &nodes[index];
        let bound = node.skin.0.and_then(|skin| bind_pose(gltf, skin, &model_from_nodes));
        let model_from_mesh = bound.unwrap_or(model_from_node);
        Some(PlacedMesh { node: index, mesh: node.mesh.0?, model_from_mesh })
    };
    Ok(visits.into_iter().filter_map(place).collect())
}

/// Each node that is reached, with its `model_from_node`.
fn walk(document: &Document, load: &mut Load) -> Result<Vec<(usize, DMat4)>> {
    let enter = |node, model_from_parent| Step::Enter { node, model_from_parent };
    let roots = roots(document).into_iter().rev();
    let mut steps: Vec<Step> = roots.map(|node| enter(node, DMat4::IDENTITY)).collect();
    let mut is_ancestor = vec![false; document.nodes.len()];
    let mut visits = Vec::new();
    let (mut missing, mut cyclic) = (None, None);
    let mut planned = steps.len();
    while let Some(step) = steps.pop() {
        let (index, model_from_parent) = match step {
            Step::Enter { node, model_from_parent } => (node, model_from_parent),
            Step::Leave { node } => {
                is_ancestor[node] = false;
                continue;
            }
        };
        let Some(node) = document.nodes.get(index) else {
            missing.get_or_insert(index);
            continue;
        };
        if std::mem::replace(&mut is_ancestor[index], true) {
            cyclic.get_or_insert(index);
            continue;
        }
        planned = limits::check("placed nodes", planned + node.children.len(), PLACED_NODES)?;
        allowance::spend("nodes", node.children.len(), size_of::<Step>())?;
        let model_from_node = model_from_parent * parent_from_node(node);
        visits.push((index, model_from_node));
        steps.push(Step::Leave { node: index });
        steps.extend(node.children.iter().rev().map(|child| enter(child.0, model_from_node)));
    }
    if let Some(index) = missing {
        load.report(Problem::malformed(format!("there is no node {index}")));
    }
    if let Some(index) = cyclic {
        load.report(Problem::error(Code::Cycle, format!("node {index} is its own ancestor")));
    }
    Ok(visits)
}

/// With no scene to name them, the nodes that have no parent.
fn roots(document: &Document) -> Vec<usize> {
    let chosen = document.scene.0.and_then(|index| document.scenes.get(index));
    if let Some(scene) = chosen.or(document.scenes.first()) {
        return scene.nodes.iter().map(|node| node.0).collect();
    }
    let mut is_root = vec![true; document.nodes.len()];
    for child in document.nodes.iter().flat_map(|node| &node.children) {
        if let Some(flag) = is_root.get_mut(child.0) {
            *flag = false;
        }
    }
    (0..is_root.len()).filter(|&node| is_root[node]).collect()
}

fn parent_from_node(node: &Node) -> DMat4 {
    // Some writers give the identity matrix beside the translation that they mean.
    let matrix = node.matrix.0.map(|matrix| DMat4::from_cols_array(&matrix));
    matrix.filter(|matrix| *matrix != DMat4::IDENTITY).unwrap_or_else(|| {
        let rotation = node.rotation.0.and_then(|xyzw| DVec4::from(xyzw).try_normalize());
        DMat4::from_scale_rotation_translation(
            node.scale.0.map_or(DVec3::ONE, DVec3::from),
            rotation.map_or(DQuat::IDENTITY, DQuat::from_vec4),
            node.translation.0.map_or(DVec3::ZERO, DVec3::from),
        )
    })
}

/// A skinned mesh follows its joints, not its node. At rest they all agree, so the first will do.
fn bind_pose(gltf: &Gltf<'_>, skin: usize, model_from_nodes: &[Option<DMat4>]) -> Option<DMat4> {
    let skin = gltf.document.skins.get(skin)?;
    let model_from_joint = (*model_from_nodes.get(skin.joints.first()?.0)?)?;
    let Some(matrices) = skin.inverse_bind_matrices.0 else { return Some(model_from_joint) };
    let first = gltf.accessor(matrices).ok()?.gathered(&[0]);
    let joint_from_mesh = first.map_floats(|matrix| Mat4::from_cols_array(&matrix)).pop()?;
    Some(model_from_joint * joint_from_mesh.as_dmat4())
}
