#include "runtime/support/nearest_name.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace approxgen::detail {
namespace {

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string suggest_name(std::string_view unknown, std::span<const std::string> known) {
  if (known.empty()) return "; there are none";
  const auto distance = [&](const std::string& name) {
    return name.starts_with(unknown) ? 0 : edit_distance(unknown, name);
  };
  const std::string& nearest = *std::ranges::min_element(known, {}, distance);
  const bool near = distance(nearest) <= std::max<std::size_t>(2, nearest.size() / 2);
  return fmt::format("{} (known: {})", near ? fmt::format("; did you mean '{}'?", nearest) : "",
                     fmt::join(known, ", "));
}

}  // namespace approxgen::detail
