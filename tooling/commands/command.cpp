#include "tooling/commands/command.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <stdexcept>

#include <approxgen/error.hpp>

namespace approxgen::cli {
namespace {

struct Unit {
  std::string_view suffix;
  double times = 1;
  double over = 1;
};

std::optional<double> read_quantity(std::string_view text, std::initializer_list<Unit> units) {
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || !std::isfinite(number) || std::signbit(number)) return std::nullopt;
  const std::string_view suffix = text.substr(end - text.data());
  if (suffix.empty()) return number;
  for (const Unit& unit : units) {
    if (suffix == unit.suffix) return number * unit.times / unit.over;
  }
  return std::nullopt;
}

[[noreturn]] void reject_value(std::string_view name, std::string_view given, std::string_view wanted) {
  throw UsageError(fmt::format("{}: expected {}, not '{}'", name, wanted, given));
}

}  // namespace

Options join(std::initializer_list<Options> groups) {
  Options joined;
  for (const Options& group : groups) joined.insert(joined.end(), group.begin(), group.end());
  return joined;
}

const Arguments::Entry& Arguments::entry(std::string_view name) const {
  const auto found = entries.find(name);
  if (found == entries.end()) throw std::logic_error(fmt::format("the command does not declare {}", name));
  return found->second;
}

bool Arguments::has(std::string_view name) const { return entries.contains(name) && !all(name).empty(); }

std::string Arguments::text(std::string_view name) const {
  const Entry& found = entry(name);
  return found.values.empty() ? found.fallback : found.values.back();
}

const std::vector<std::string>& Arguments::all(std::string_view name) const { return entry(name).values; }

std::uint64_t Arguments::integer(std::string_view name, std::uint64_t least, std::uint64_t most) const {
  const std::string given = text(name);
  const char* const last = given.data() + given.size();
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(given.data(), last, number);
  if (error == std::errc() && end == last && number >= least && number <= most) return number;
  reject_value(name, given,
               most == UINT64_MAX ? fmt::format("a whole number from {} up", least)
                                  : fmt::format("a whole number from {} to {}", least, most));
}

double Arguments::real(std::string_view name) const {
  if (const auto number = read_quantity(text(name), {})) return *number;
  reject_value(name, text(name), "a number that is not negative");
}

double Arguments::fraction(std::string_view name) const {
  const auto number = read_quantity(text(name), {{"%", 1, 100}});
  if (number && *number <= 1) return *number;
  reject_value(name, text(name), "a share from 0 to 1, such as 0.01 or 1%");
}

double Arguments::duration(std::string_view name) const {
  const auto seconds = read_quantity(text(name), {{"ms", 1, 1000}, {"s"}, {"m", 60}, {"h", 3600}});
  if (seconds && *seconds > 0) return *seconds;
  reject_value(name, text(name), "a time above zero, such as 2, 500ms or 3m");
}

}  // namespace approxgen::cli
