// Text for people: results on standard output, warnings and progress on standard error.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "predictor/report/format.hpp"

namespace approxgen::cli {

/// Throws Error if standard output cannot be written.
void print(std::string_view text);
/// One line on standard error.
void note(const std::string& message);
void warn(const std::string& message);

using report::format_bytes;
using report::format_count;
using report::format_percent;
using report::format_seconds;

/// Columns as wide as their widest cell.
class Table {
 public:
  /// One letter per column: 'l' aligns it left, 'r' right.
  explicit Table(std::string alignment) : alignment_(std::move(alignment)) {}

  void add(std::vector<std::string> row) { rows_.push_back(std::move(row)); }
  std::string text() const;

 private:
  std::string alignment_;
  std::vector<std::vector<std::string>> rows_;
};

/// A status line with the time spent, for as long as this object lives. It shows only if standard error is
/// a terminal, and only once the work has taken half a second. One may exist at a time.
class Progress {
 public:
  explicit Progress(std::string status);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// False if updates would not be seen, so that a hot path need not format them.
  bool visible() const { return visible_; }
  void update(std::string status) const;

 private:
  bool visible_;
};

}  // namespace approxgen::cli
