//! Timing, and the figures as text and as a chart.

use std::time::Instant;

pub fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

/// The 50th and the 99th.
pub fn percentiles(mut times: Vec<f64>) -> [f64; 2] {
    times.sort_by(f64::total_cmp);
    [50, 99].map(|percent| times[times.len() * percent / 100])
}

pub fn show(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{:.0} µs", seconds * 1e6),
        ..0.1 => format!("{:.1} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// How many times as fast as the peer each kind of work was.
#[derive(Default)]
pub struct Report(Vec<(&'static str, f64)>);

impl Report {
    pub fn compare(&mut self, work: &'static str, ours: f64, peer: f64) {
        println!("{work:<30}{:>10}  against {:>10}{:>9.1}×", show(ours), show(peer), peer / ours);
        self.0.push((work, peer / ours));
    }

    /// Bars on a logarithmic scale, as SVG.
    pub fn chart(&self) -> String {
        const LEFT: f64 = 210.0;
        let x = |ratio: f64| LEFT + 150.0 * ratio.max(1.0).log10();
        let bottom = 40 + 26 * self.0.len();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"780\" height=\"{}\" font-family=\"sans-serif\" font-size=\"13\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <text x=\"{LEFT}\" y=\"22\" font-weight=\"bold\">Times as fast as tree-sitter (logarithmic scale)</text>\n",
            bottom + 28
        );
        for mark in [1.0, 10.0, 100.0, 1000.0] {
            let x = x(mark);
            svg += &format!(
                "<path d=\"M{x} 34V{bottom}\" stroke=\"#ccc\"/><text x=\"{x}\" y=\"{}\" text-anchor=\"middle\">{mark}×</text>\n",
                bottom + 18
            );
        }
        for (top, (work, ratio)) in (40..).step_by(26).zip(&self.0) {
            let (end, baseline) = (x(*ratio), top + 14);
            svg += &format!(
                "<text x=\"{}\" y=\"{baseline}\" text-anchor=\"end\">{work}</text><rect x=\"{LEFT}\" y=\"{top}\" width=\"{:.0}\" height=\"18\" fill=\"#6b4fa1\"/>\
                 <text x=\"{:.0}\" y=\"{baseline}\">{ratio:.1}×</text>\n",
                LEFT - 8.0,
                end - LEFT,
                end + 6.0
            );
        }
        svg + "</svg>\n"
    }
}
