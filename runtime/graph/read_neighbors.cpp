// Formats that list each vertex's neighbours: METIS, Ligra and plain adjacency lists.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "runtime/graph/edge_rows.hpp"

namespace approxgen::detail {
namespace {

using Words = std::span<const std::string_view>;

struct MetisHeader {
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
  bool vertex_sizes = false;
  std::uint64_t vertex_weights = 0;
  bool edge_weights = false;

  std::uint64_t leading_words() const { return vertex_weights + (vertex_sizes ? 1 : 0); }
  std::size_t stride() const { return edge_weights ? 2 : 1; }
};

std::optional<MetisHeader> parse_metis_header(Words words) {
  if (words.size() < 2 || words.size() > 4) return std::nullopt;
  if (!std::ranges::all_of(words, [](std::string_view word) { return parse_unsigned(word).has_value(); }))
    return std::nullopt;
  const std::string_view flags = words.size() > 2 ? words[2] : "0";
  if (flags.size() > 3 || flags.find_first_not_of("01") != std::string_view::npos) return std::nullopt;
  const std::uint64_t digits = *parse_unsigned(flags);
  const std::uint64_t constraints =
      words.size() > 3 ? std::clamp<std::uint64_t>(*parse_unsigned(words[3]), 1, UINT32_MAX) : 1;
  return MetisHeader{*parse_unsigned(words[0]), *parse_unsigned(words[1]), digits >= 100,
                     digits / 10 % 10 == 1 ? constraints : 0, digits % 10 == 1};
}

using NumberRows = std::vector<std::vector<std::uint64_t>>;

/// The first lines as numbers, with 0 for any other word. A blank line is an empty row.
struct NumberSample {
  NumberSample(std::string_view lines, bool is_all) {
    constexpr std::size_t most_rows = 4000;
    Cells splitter;
    while (!lines.empty() && rows.size() < most_rows) {
      const std::string_view line = take_line(lines);
      if (is_comment(line)) continue;
      std::vector<std::uint64_t>& row = rows.emplace_back();
      for (const std::string_view word : splitter.words(line)) {
        const auto number = parse_unsigned(word);
        whole_numbers &= number.has_value();
        row.push_back(number.value_or(0));
      }
      if (!row.empty()) ++widths[row.size()];
    }
    complete = is_all && lines.empty();
  }

  /// Too uneven to be an edge list with a faulty line or optional weights.
  bool ragged() const {
    std::size_t total = 0;
    std::size_t usual = 0;
    for (const auto& [width, count] : widths) {
      total += count;
      usual = std::max(usual, count);
    }
    return total - usual >= 2 && (total - usual) * 50 >= total &&
           (widths.size() >= 3 || widths.rbegin()->first >= 4);
  }

  NumberRows rows;
  /// How many rows have each number of words.
  std::map<std::size_t, std::size_t> widths;
  bool whole_numbers = true;
  bool complete = false;
};

/// GAP's files set the flag for vertex sizes and give none.
void drop_absent_sizes(MetisHeader& header, const NumberSample& body) {
  std::uint64_t words = 0;
  for (std::size_t row = 0; row < std::min<std::uint64_t>(body.rows.size(), header.vertices); ++row) {
    words += body.rows[row].size();
    if (body.rows[row].empty()) header.vertex_sizes = false;
  }
  if (body.complete && words == header.edges && header.vertex_weights == 0) header.vertex_sizes = false;
}

struct MetisEvidence {
  bool in_range = true;
  std::uint64_t entries = 0;
  /// Entries whose other end's line is in the sample, and lists them back or does not.
  std::uint64_t mirrored = 0;
  std::uint64_t unmirrored = 0;
};

MetisEvidence weigh_as_metis(const MetisHeader& header, const NumberRows& rows) {
  MetisEvidence evidence;
  std::set<std::pair<std::uint64_t, std::uint64_t>> arcs;
  for (std::uint64_t vertex = 1; vertex <= rows.size(); ++vertex) {
    const auto& row = rows[vertex - 1];
    evidence.in_range &= row.empty() || vertex <= header.vertices;
    for (std::uint64_t i = header.leading_words(); i < row.size(); i += header.stride(), ++evidence.entries) {
      evidence.in_range &= row[i] >= 1 && row[i] <= header.vertices;
      if (row[i] <= rows.size()) arcs.emplace(vertex, row[i]);
    }
  }
  for (const auto& [from, to] : arcs)
    ++(from != to && arcs.contains({to, from}) ? evidence.mirrored : evidence.unmirrored);
  return evidence;
}

/// Reads one vertex's line, and returns how many of its neighbours are itself.
std::uint64_t read_metis_line(const Reading& reading, const MetisHeader& header, const RowFormat& format,
                              RowReader& reader, InputId vertex, Words words) {
  if (words.size() < header.leading_words()) reading.text.fail("the vertex's size or weights are missing");
  words = words.subspan(header.leading_words());
  if (words.size() % header.stride() != 0) reading.text.fail("the last neighbour has no weight");
  reader.at_line(reading.text.line());
  std::uint64_t loops = 0;
  for (std::size_t i = 0; i < words.size(); i += header.stride()) {
    const InputId neighbor = reader.id(words[i], format.targets);
    reader.add(vertex, neighbor, header.edge_weights ? reader.weight(words[i + 1]) : 1);
    loops += neighbor == vertex ? 1 : 0;
  }
  return loops;
}

/// Words across lines.
class WordStream {
 public:
  explicit WordStream(TextInput& text) : text_(text) {}

  std::optional<std::string_view> next() {
    while (words_.empty()) {
      const auto line = text_.next_line();
      if (!line) return std::nullopt;
      if (!is_comment(*line)) words_ = splitter_.words(*line);
    }
    return std::exchange(words_, words_.subspan(1)).front();
  }

  std::string_view expect(std::string_view what) {
    if (const auto word = next()) return *word;
    text_.fail(fmt::format("the file ends before all its {}; it may be truncated", what));
  }

 private:
  TextInput& text_;
  Cells splitter_;
  Words words_;
};

std::vector<std::uint64_t> read_ligra_offsets(const Reading& reading, WordStream& words,
                                              std::uint64_t vertices, std::uint64_t arcs) {
  std::vector<std::uint64_t> offsets;
  while (offsets.size() < vertices) {
    const std::string_view word = words.expect("offsets");
    const auto offset = parse_unsigned(word);
    if (!offset || *offset > arcs || (offsets.empty() ? *offset != 0 : *offset < offsets.back())) {
      reading.text.fail(
          fmt::format("the offset {} does not rise from 0 to the header's {} edges", quote(word), arcs));
    }
    offsets.push_back(*offset);
  }
  offsets.push_back(arcs);
  return offsets;
}

}  // namespace

bool looks_like_metis(TextInput::Preview preview, bool named) {
  std::string_view first;
  while (!preview.lines.empty() && (trim(first).empty() || trim(first).starts_with('%')))
    first = take_line(preview.lines);
  Cells splitter;
  std::optional<MetisHeader> header = parse_metis_header(splitter.words(first));
  if (!header) return false;
  const NumberSample body(preview.lines, preview.complete);
  drop_absent_sizes(*header, body);
  const MetisEvidence evidence = weigh_as_metis(*header, body.rows);
  const bool counts_fit = body.complete && body.rows.size() + 1 >= header->vertices &&
                          (evidence.entries == 2 * header->edges || evidence.entries == header->edges);
  const bool symmetric = evidence.unmirrored == 0 && evidence.mirrored >= (counts_fit ? 1 : 8);
  if (named) {
    const bool like_edge_list =
        body.widths.size() == 1 && body.widths.begin()->first == splitter.words(first).size();
    return !like_edge_list || (evidence.in_range && (counts_fit || symmetric));
  }
  return evidence.in_range &&
         (symmetric || (body.ragged() && (counts_fit || !looks_like_adjacency(preview)) &&
                        body.whole_numbers && (counts_fit || evidence.unmirrored == 0)));
}

bool looks_like_adjacency(TextInput::Preview preview) {
  const NumberSample sample(preview.lines, preview.complete);
  if (!sample.whole_numbers || !sample.ragged()) return false;
  std::set<std::uint64_t> heads;
  return std::ranges::all_of(sample.rows,
                             [&](const auto& row) { return row.empty() || heads.insert(row[0]).second; });
}

void read_metis(const Reading& reading) {
  Cells splitter;
  std::optional<MetisHeader> header =
      parse_metis_header(splitter.words(reading.header_line("%`", "a header")));
  if (!header) reading.text.fail("expected a METIS header: VERTICES EDGES [FORMAT [CONSTRAINTS]]");
  const std::uint64_t header_line = reading.text.line();
  reading.edges.weighted = header->edge_weights;
  reading.check_size(static_cast<double>(header->vertices), static_cast<double>(header->edges));
  reading.text.allow_lines_of(
      std::min<std::uint64_t>(32 * std::min(header->vertices, header->edges), 1U << 28U));
  const auto [lines, complete] = reading.text.preview();
  if (header->vertex_sizes) drop_absent_sizes(*header, NumberSample(lines, complete));

  RowFormat format;
  declare_vertices(reading, format, reading.first_id(), header->vertices);
  RowReader reader(reading, format);
  std::uint64_t vertex = 0;
  std::uint64_t loops = 0;
  while (const auto line = reading.text.next_line()) {
    if (is_comment(*line)) continue;
    const Words words = splitter.words(*line);
    if (vertex < header->vertices) {
      loops += read_metis_line(reading, *header, format, reader, vertex++, words);
    } else if (!words.empty()) {
      reading.text.fail(
          fmt::format("the header declares {} vertices, but there are more lines", header->vertices));
    }
  }
  finish_rows(reading, reader.tally());

  const std::uint64_t entries = reader.tally().rows;
  const bool symmetric = reading.edges.fold_if_symmetric();
  const bool listed_twice = entries == 2 * header->edges || entries + loops == 2 * header->edges;
  // Editors strip the blank lines of isolated vertices from the end; the edges show that nothing else is
  // lost.
  const bool only_blanks_lost = symmetric && listed_twice && header->vertices - vertex <= vertex;
  if (vertex != header->vertices && !only_blanks_lost &&
      (vertex + 1 != header->vertices || entries != header->edges)) {
    reading.fail_count(header_line, header->vertices, vertex, "vertices");
  }
  if (entries == header->edges || (symmetric && listed_twice)) return;
  if (!listed_twice) reading.fail_count(header_line, header->edges, entries / 2, "edges");
  reading.text.fail(header_line,
                    "the graph is declared undirected, but an edge is not listed alike at both its ends");
}

void read_ligra(const Reading& reading) {
  constexpr std::size_t longest_line = 1U << 26U;
  reading.text.allow_lines_of(longest_line);
  WordStream words(reading.text);
  const std::string kind = lower_case(words.expect("header"));
  const bool weighted = kind == "weightedadjacencygraph";
  if (!weighted && kind != "adjacencygraph")
    reading.text.fail("expected 'AdjacencyGraph' or 'WeightedAdjacencyGraph'");
  const std::uint64_t vertices = reading.header_count(words.expect("header"), "vertices");
  reading.check_size(static_cast<double>(vertices), 0);
  const std::uint64_t arcs = reading.header_count(words.expect("header"), "edges");
  reading.edges.weighted = weighted;
  reading.check_size(static_cast<double>(vertices), static_cast<double>(arcs));
  const std::vector<std::uint64_t> offsets = read_ligra_offsets(reading, words, vertices, arcs);

  RowFormat format;
  declare_vertices(reading, format, 0, vertices);
  RowReader reader(reading, format);
  const auto next_word = [&](std::string_view what) {
    const std::string_view word = words.expect(what);
    reader.at_line(reading.text.line());
    return word;
  };
  Buffer<VertexId> targets;
  while (targets.size() < arcs)
    targets.push_back(static_cast<VertexId>(reader.id(next_word("edges"), format.targets)));
  for (std::uint64_t vertex = 0; vertex < vertices; ++vertex) {
    for (std::uint64_t arc = offsets[vertex]; arc < offsets[vertex + 1]; ++arc) {
      reader.add(vertex, targets[arc], weighted ? reader.weight(next_word("weights")) : 1);
    }
  }
  if (words.next()) reading.text.fail(fmt::format("the header declares {} edges, but there are more", arcs));
  finish_rows(reading, reader.tally());
  reading.edges.fold_if_symmetric();
}

void read_adjacency(const Reading& reading) {
  constexpr std::size_t longest_line = 1U << 26U;
  reading.text.allow_lines_of(longest_line);
  std::string_view start = reading.text.preview().lines;
  std::string_view first;
  while (!start.empty() && (trim(first).empty() || is_comment(first))) first = take_line(start);
  const RowFormat format{.text_ids =
                             reading.options.text_ids || trim(first).find_first_of("0123456789") != 0};

  const auto read = [&](std::string_view lines, std::uint64_t line_number, std::size_t worker) {
    RowReader reader(reading, format, worker);
    Cells splitter;
    for (; !lines.empty(); ++line_number) {
      const std::string_view line = take_line(lines);
      const Words words = is_comment(line) ? Words() : splitter.words(line);
      if (words.empty()) continue;
      reader.at_line(line_number);
      const InputId vertex =
          reader.id(words[0].substr(0, words[0].size() - (words[0].ends_with(':') ? 1 : 0)), {});
      reading.edges.collectors[worker].vertices.push_back(vertex);
      for (const std::string_view word : words.subspan(1)) reader.add(vertex, reader.id(word, {}), 1);
    }
  };
  reading.text.read_in_parallel(reading.edges.collectors.size(), read);
  if (std::ranges::all_of(reading.edges.collectors,
                          [](const EdgeCollector& one) { return one.vertices.empty(); })) {
    reading.text.fail(0, "the file has no vertices");
  }
  if (reading.options.undirected) reading.edges.fold_if_symmetric();
}

}  // namespace approxgen::detail
