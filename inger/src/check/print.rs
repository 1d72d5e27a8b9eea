//! Prints the scopes of a module and the names in them, for `--symbols`.

use super::tree::{Body, GlobalKind, Module};
use crate::outline::Outline;
use crate::source::Sources;

pub fn print(module: &Module, sources: &Sources) -> String {
    let mut out = Outline::default();
    out.line(0, format_args!("module {}", module.names.text(module.name.symbol)));
    for (id, global) in module.globals.iter() {
        let (role, ty) = match &global.kind {
            GlobalKind::Variable { ty, .. } => ("variable", module.types.name(*ty)),
            GlobalKind::Function { signature, .. } => ("function", signature.name(&module.types)),
        };
        let external = if global.definition.is_none() { "extern " } else { "" };
        let start =
            if module.start.is_some_and(|start| start.function == id) { "start " } else { "" };
        let place = sources.describe(global.definition.unwrap_or(global.name.at));
        out.line(
            1,
            format_args!("{external}{start}{role} {}: {ty}  ({place})", module.name_of(id)),
        );
        if let GlobalKind::Function { signature, body: Some(body) } = &global.kind {
            print_locals(&mut out, module, sources, body, signature.parameters.len());
        }
    }
    out.text
}

/// Shows only the blocks that have variables, in them or further in.
fn print_locals(
    out: &mut Outline,
    module: &Module,
    sources: &Sources,
    body: &Body,
    parameters: usize,
) {
    // The depth of the contents of each block that is shown.
    let mut depths = vec![None; body.parents.len()];
    depths[0] = Some(2);
    for (index, local) in body.locals.items().enumerate() {
        let mut outwards = std::iter::successors(Some(local.block), |&block| body.parents[block]);
        let unshown: Vec<_> =
            outwards.clone().take_while(|&block| depths[block].is_none()).collect();
        let mut depth = outwards.find_map(|block| depths[block]).unwrap_or_default();
        for &block in unshown.iter().rev() {
            out.line(depth, format_args!("block"));
            depth += 1;
            depths[block] = Some(depth);
        }
        let role = if index < parameters { "parameter" } else { "variable" };
        let (name, ty) = (module.names.text(local.name.symbol), module.types.name(local.ty));
        out.line(depth, format_args!("{role} {name}: {ty}  ({})", sources.describe(local.name.at)));
    }
}
