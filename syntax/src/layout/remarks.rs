//! Comments keep their shape: those that their author aligned stay aligned, and a block moves as a whole.

use super::column;

/// A `//` comment in the new text.
struct Remark {
    /// The spaces before it.
    gap: std::ops::Range<usize>,
    line_start: usize,
    old_column: usize,
    /// Whether it is on the line after the one before.
    follows: bool,
}

#[derive(Default)]
pub(super) struct Remarks(Vec<Remark>);

impl Remarks {
    pub fn write(&mut self, out: &mut String, comment: &str, old_column: usize) {
        let (new_column, code) = (column(out), out.trim_end_matches(' '));
        if comment.starts_with("//") {
            let line_start = code.rfind('\n').map_or(0, |at| at + 1);
            let follows = self.0.last().is_some_and(|last| out[last.gap.end..].matches('\n').count() == 1);
            // One on a line of its own counts only where it continues another.
            if line_start < code.len() || follows && self.0.last().is_some_and(|last| last.old_column == old_column) {
                self.0.push(Remark { gap: code.len()..out.len(), line_start, old_column, follows });
            }
        }
        let moved = |line: &str| {
            let rest = line.trim_start_matches([' ', '\t']);
            let indent = (line.len() - rest.len() + new_column).saturating_sub(old_column);
            format!("\n{}{rest}", " ".repeat(if rest.is_empty() { 0 } else { indent }))
        };
        let (first, rest) = comment.split_once('\n').unwrap_or((comment, ""));
        *out += first;
        out.extend(rest.lines().map(moved));
    }

    pub fn aligned(self, mut text: String) -> String {
        let groups = self.0.chunk_by(|above, below| below.follows && above.old_column == below.old_column);
        for group in groups.rev().filter(|group| group.len() > 1) {
            let widths = Vec::from_iter(group.iter().map(|it| text[it.line_start..it.gap.start].chars().count()));
            let common = widths.iter().map(|width| width + 1).fold(group[0].old_column, usize::max);
            for (remark, width) in group.iter().zip(widths).rev() {
                text.replace_range(remark.gap.clone(), &" ".repeat(common - width));
            }
        }
        text
    }
}
