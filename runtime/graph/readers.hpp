// The readers of text formats, and what they share.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <approxgen/graph_io.hpp>

#include "runtime/graph/edge_set.hpp"
#include "runtime/graph/text_input.hpp"

namespace approxgen::detail {

struct Reading {
  TextInput& text;
  const LoadOptions& options;
  /// As --format names it.
  std::string_view format;
  EdgeSet& edges;

  void warn(std::uint64_t line, std::string_view message) const;
  /// The first id in a format that counts from 1.
  std::uint64_t first_id() const { return options.zero_based ? 0 : 1; }
  /// A count in the header line just read; `what` is a plural such as "vertices".
  std::uint64_t header_count(std::string_view cell, std::string_view what) const;
  /// Refuses a header whose graph could not be held.
  void check_size(double vertex_count, double edge_count) const;
  /// Skips blank lines and those that start with one of `comment_marks`. At the end, fails for want of
  /// `what`.
  std::string_view header_line(std::string_view comment_marks, std::string_view what) const;
  [[noreturn]] void fail_count(std::uint64_t header_line, std::uint64_t declared, std::uint64_t found,
                               std::string_view what) const;
};

/// SNAP, CSV, TSV, KONECT, Network Repository, GAP's .el and .wel, and Graphalytics' .e.
void read_edge_list(const Reading& reading);
void read_adjacency(const Reading& reading);
void read_matrix_market(const Reading& reading);
void read_dimacs(const Reading& reading);
void read_metis(const Reading& reading);
void read_ligra(const Reading& reading);
void read_pajek(const Reading& reading);

/// `named` is whether the file's extension is one of METIS's.
bool looks_like_metis(TextInput::Preview preview, bool named);
bool looks_like_adjacency(TextInput::Preview preview);
bool looks_like_konect(std::string_view first_line);

/// A file name taken apart: "a/b.E.gz" is "a/b", ".e" and ".gz".
struct FileName {
  explicit FileName(const std::string& path);

  std::string stem;
  std::string extension;
  std::string compression;
};

}  // namespace approxgen::detail
