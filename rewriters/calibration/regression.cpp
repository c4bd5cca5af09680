// Least squares on logarithms, so that values of any size count alike.
#include "rewriters/calibration/regression.hpp"

#include <Eigen/Core>
#include <Eigen/LU>

#include <algorithm>
#include <cmath>

namespace approxgen::compiler {
namespace {

constexpr std::size_t fewest_rows = 8;
/// The relative error that a whole power may leave, and the share of rows that may miss it.
constexpr double tolerance = 0.02;
constexpr double most_misses = 0.05;

bool is_covered(const std::vector<CoverNode>& nodes, std::size_t index, std::vector<bool>& seen,
                std::vector<std::size_t>& chosen) {
  if (seen[index]) return true;
  seen[index] = true;
  const CoverNode& node = nodes[index];
  if (node.power == 1) chosen.push_back(index);
  if (node.power == 0 || node.power == 1) return true;
  return !node.readers.empty() && std::ranges::all_of(node.readers, [&](std::size_t reader) {
    return is_covered(nodes, reader, seen, chosen);
  });
}

bool leads_to(const std::vector<CoverNode>& nodes, std::size_t from, std::size_t to,
              std::vector<bool>& seen) {
  return std::ranges::any_of(nodes[from].readers, [&](std::size_t reader) {
    if (reader == to) return true;
    if (seen[reader]) return false;
    seen[reader] = true;
    return leads_to(nodes, reader, to, seen);
  });
}

}  // namespace

std::optional<Regression> regress(const std::string& variable, const std::vector<std::vector<double>>& rows) {
  std::vector<std::vector<double>> usable = rows;
  std::erase_if(usable, [](const std::vector<double>& row) {
    return row.size() != 3 || !std::isfinite(row[1]) || !std::isfinite(row[2]) ||
           (row[1] == 0 && row[2] == 0);
  });
  if (usable.size() < fewest_rows) return std::nullopt;

  // log(full / sampled) = intercept + exponent * log(n / m), by the normal equations.
  Eigen::Matrix2d normal = Eigen::Matrix2d::Zero();
  Eigen::Vector2d moments = Eigen::Vector2d::Zero();
  double mean = 0;
  for (const std::vector<double>& row : usable) {
    mean += row[1] / static_cast<double>(usable.size());
    const double ratio = row[1] / row[2];
    if (!(ratio > 0) || !std::isfinite(ratio)) continue;
    const Eigen::Vector2d terms(1, std::log(row[0]));
    normal += terms * terms.transpose();
    moments += terms * std::log(ratio);
  }
  const Eigen::Vector2d line =
      normal.determinant() > 1e-9 ? Eigen::Vector2d(normal.inverse() * moments) : Eigen::Vector2d(0, 0);

  const double whole = std::round(line[1]);
  double unexplained = 0;
  double spread = 0;
  double gap = 0;
  double misses = 0;
  for (const std::vector<double>& row : usable) {
    unexplained += std::pow(row[1] - std::pow(row[0], line[1]) * row[2], 2);
    spread += std::pow(row[1] - mean, 2);
    gap += std::pow(row[1] - row[2], 2);
    misses += std::abs(row[1] - std::pow(row[0], whole) * row[2]) > tolerance * std::abs(row[1]) ? 1 : 0;
  }
  const double floor = 1e-12 * mean * mean * static_cast<double>(usable.size());
  const double exponent = std::abs(line[1]) < 5e-5 ? 0 : line[1];
  const bool fits = misses <= most_misses * static_cast<double>(usable.size());
  // Results that hardly vary leave no spread to explain. The gap that the factor closes then stands in.
  const double explained = 1 - unexplained / std::max({spread, floor, fits ? gap : 0});
  return Regression{{variable, exponent, explained > 0 ? explained : 0, usable.size()},
                    fits ? std::optional(static_cast<int>(whole)) : std::nullopt};
}

std::optional<std::vector<std::size_t>> cover_paths(const std::vector<CoverNode>& nodes,
                                                    const std::vector<std::size_t>& starts) {
  std::vector<bool> seen(nodes.size());
  std::vector<std::size_t> chosen;
  for (const std::size_t start : starts) {
    if (!is_covered(nodes, start, seen, chosen)) return std::nullopt;
  }
  // Where one choice feeds another, only the later may be scaled.
  std::vector<CoverNode> deferred = nodes;
  bool repeated = false;
  for (const std::size_t earlier : chosen) {
    for (const std::size_t later : chosen) {
      std::vector<bool> walked(nodes.size());
      if (earlier == later || !leads_to(nodes, earlier, later, walked)) continue;
      deferred[earlier].power.reset();
      repeated = true;
    }
  }
  return repeated ? cover_paths(deferred, starts) : chosen;
}

}  // namespace approxgen::compiler
