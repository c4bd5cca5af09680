// Escaping, the code listings and the style sheet.
#include "predictor/report/markup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace approxgen::report {
namespace {

using Lines = std::vector<std::string_view>;

Lines lines_of(std::string_view text) {
  Lines lines;
  while (!text.empty()) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    lines.push_back(text.substr(0, length));
    if (lines.back().ends_with('\r')) lines.back().remove_suffix(1);
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return lines;
}

std::string_view unindented(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of(" \t"), line.size()));
}

/// Marks the lines that `other` lacks, wherever they stand: generated code holds reordered copies.
std::string listing(std::string_view title, const Lines& lines, const Lines& other) {
  std::set<std::string_view> shared{""};
  for (const std::string_view line : other) shared.insert(unindented(line));
  std::string body;
  for (const std::string_view line : lines) {
    const bool added = !shared.contains(unindented(line));
    body += fmt::format("<span{}>{}\n</span>", added ? " class=\"added\"" : "", escape(line));
  }
  return fmt::format("<figure><figcaption>{}</figcaption><pre>{}</pre></figure>", title, body);
}

}  // namespace

std::string escape(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("<>&\"'").find(letter) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      escaped += letter;
    }
  }
  return escaped;
}

std::string code_comparison(std::string_view original, std::string_view generated) {
  const Lines before = lines_of(original);
  return listing("Original", before, before) +
         listing("Generated, with new lines marked", lines_of(generated), before);
}

std::string_view style_sheet() {
  return R"(
:root { color-scheme: light dark; --page: #fff; --ink: #1c2128; --soft: #59636e; --rule: #dde2e7;
  --panel: #f6f8fa; --blue: #1f6fd0; --green: #12813f; --red: #c5322d; --grey: #98a1ab; --tint: #e4f5ea; }
@media (prefers-color-scheme: dark) { :root { --page: #12161c; --ink: #e3e8ee; --soft: #9aa4b0; --rule: #2d343d;
  --panel: #1a2028; --blue: #62a6f7; --green: #4cc577; --red: #f5827c; --grey: #6b7580; --tint: #16301f; } }
body { max-width: 1040px; margin: 0 auto; padding: 24px 20px 48px; background: var(--page); color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 24px; margin: 0; }
h2 { font-size: 17px; margin: 26px 0 6px; }
p { margin: 4px 0; }
code, pre { font-family: ui-monospace, monospace; font-size: 13px; }
small, .soft, figcaption, th, dt { color: var(--soft); font-weight: normal; }
.verdict { margin-top: 16px; padding: 12px 16px; background: var(--panel); border-left: 4px solid var(--green); }
.verdict code { font-size: 15px; font-weight: bold; }
dl { display: flex; flex-wrap: wrap; gap: 4px 36px; margin: 8px 0 0; }
dt { font-size: 13px; } dd { margin: 0; font-size: 18px; }
.wide { overflow-x: auto; } .wide svg { min-width: 720px; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; border-bottom: 1px solid var(--rule); text-align: left; white-space: nowrap; }
td.spec { white-space: normal; min-width: 16em; } tr.chosen { background: var(--tint); }
.warn { color: var(--red); fill: var(--red); }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 420px), 1fr)); gap: 20px; }
figure { margin: 0; min-width: 0; } figcaption { font-size: 13px; }
pre { margin: 4px 0; padding: 8px 0; max-height: 720px; overflow: auto; background: var(--panel);
  font-size: 12px; counter-reset: line; white-space: pre-wrap; }
pre span { display: block; padding-left: 4em; text-indent: -4em; counter-increment: line; }
pre span::before { content: counter(line); display: inline-block; width: 3em; margin-right: 1em; text-indent: 0;
  text-align: right; color: var(--grey); }
.added { background: var(--tint); }
.legend { font-size: 13px; color: var(--soft); } .legend b { margin: 0 5px 0 16px; }
.legend b:first-child { margin-left: 0; }
.chosen circle, .chosen path, b.chosen { color: var(--green); } .pareto, b.approximate { color: var(--blue); }
.other, b.exact { color: var(--grey); } b.baseline { color: var(--ink); }
svg { display: block; width: 100%; font-size: 12px; fill: var(--soft); }
.middle { text-anchor: middle; } .end { text-anchor: end; } .rank { fill: var(--ink); font-weight: bold; }
circle { fill: currentColor; stroke: var(--page); }
path.measured { fill: var(--page); stroke: currentColor; stroke-width: 1.6; }
line.grid { stroke: var(--rule); } line.range { stroke: var(--grey); }
line.link { stroke: var(--grey); stroke-dasharray: 2 3; }
line.budget { stroke: var(--red); stroke-dasharray: 6 4; } rect.over { fill: var(--red); opacity: .06; }
polyline { fill: none; stroke-width: 1.6; } .front { stroke: var(--blue); } polyline.baseline { stroke: var(--ink); }
rect.approximate { fill: var(--blue); } rect.exact { fill: var(--grey); }
)";
}

}  // namespace approxgen::report
