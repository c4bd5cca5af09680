// What instrumented code calls while the compiler calibrates it. No finished program includes this.
//
// A trial runs the code once on all messages, and then once for each residue class of a few sampling rates.
// The classes part the messages, so their mean has no sampling noise: a true sum fits exactly.
#pragma once

#include <cmath>
#include <cstdio>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include <approxgen/approx/sample.hpp>
#include <approxgen/detail/fields.hpp>

namespace approxgen::approx::probe {

inline constexpr std::size_t fewest_messages = 10;
inline constexpr std::size_t most_rows = 20000;

/// What one run showed of one site: the first execution of its loop with enough messages.
struct Sighting {
  int executions = 0;
  int chosen = -1;
  /// That execution has just ended, or has ended at any time.
  bool current = false;
  bool ended = false;
  std::map<std::string, std::vector<double>> numbers;
};

struct State {
  std::FILE* output = nullptr;
  std::map<std::string, std::size_t> rows;

  std::map<int, Sighting> sightings;
  /// The site and execution that this run samples, if any.
  int site = -1;
  int execution = 0;
  std::uint32_t rate = 1;
  std::uint32_t offset = 0;
};

inline State& state() {
  static State the_state;
  return the_state;
}

/// Hands a row to the compiler, which finds it in Observations::rows(channel).
inline void record(const std::string& channel, const std::vector<double>& numbers) {
  if (state().output == nullptr || ++state().rows[channel] > most_rows) return;
  std::fprintf(state().output, "%s\t", channel.c_str());
  for (const double number : numbers) std::fprintf(state().output, " %a", number);
  std::fputc('\n', state().output);
}

inline Sample sample(int site) {
  const bool sampled = site == state().site && state().sightings[site].executions == state().execution;
  return sampled ? Sample::residues(state().rate, state().offset) : Sample::residues(1, 0);
}

inline void loop_ended(int site, const Sample& drawn) {
  Sighting& sighting = state().sightings[site];
  const bool wanted =
      site == state().site ? sighting.executions == state().execution : drawn.offered() >= fewest_messages;
  sighting.current = wanted && !sighting.ended;
  if (sighting.current) sighting.chosen = sighting.executions;
  sighting.ended |= sighting.current;
  ++sighting.executions;
}

/// The total that the loop added, and the size of the numbers that it was computed from.
template <class Sum>
void observe_change(int site, const char* name, Sums<Sum>& sum) {
  if (!state().sightings[site].current) return;
  double change = 0;
  double size = 0;
  sum.for_each_number([&](auto now, auto start) {
    change += static_cast<double>(now) - static_cast<double>(start);
    if constexpr (std::is_floating_point_v<decltype(now)>) size += std::abs(now) + std::abs(start);
  });
  state().sightings[site].numbers[name] = {change};
  state().sightings[site].numbers[std::string("size of ") + name] = {size};
}

template <class T>
void append_numbers(const T& value, std::vector<double>& numbers) {
  detail::visit_leaves(value, [&]<class Leaf>(const Leaf& leaf) {
    if constexpr (std::is_arithmetic_v<Leaf>) numbers.push_back(static_cast<double>(leaf));
  });
}

inline void observe(int site, const char* name, double value) {
  Sighting& sighting = state().sightings[site];
  if (sighting.ended) sighting.numbers.emplace(name, std::vector<double>{value});
}

/// `run` returns the numbers of its output.
inline std::map<int, Sighting> watch(const std::function<std::vector<double>()>& run) {
  state().sightings.clear();
  const std::vector<double> output = run();
  for (auto& [site, sighting] : state().sightings) sighting.numbers["output"] = output;
  return state().sightings;
}

inline void compare(int site, const Sighting& full, const std::vector<Sighting>& classes) {
  const auto rate = static_cast<double>(classes.size());
  for (const auto& [name, numbers] : full.numbers) {
    if (name.starts_with("size of ")) continue;
    constexpr std::size_t most_numbers = 8;
    for (std::size_t index = 0; index < numbers.size() && index < most_numbers; ++index) {
      double mean = 0;
      double size = 0;
      for (const Sighting& part : classes) {
        const auto seen = part.numbers.find(name);
        const auto sized = part.numbers.find("size of " + name);
        mean += seen != part.numbers.end() && seen->second.size() == numbers.size()
                    ? seen->second[index] / rate
                    : NAN;
        if (sized != part.numbers.end()) size += sized->second.front();
      }
      // What is left after large terms cancel is rounding.
      if (std::abs(numbers[index]) < 1e-3 * size) continue;
      record("site " + std::to_string(site) + " " + name, {rate, numbers[index], mean});
    }
  }
}

/// `run` must leave no trace, and give the same result each time.
inline void trial(const std::function<std::vector<double>()>& run) {
  for (const auto& [site, full] : watch(run)) {
    if (!full.ended) continue;
    state().site = site;
    state().execution = full.chosen;
    for (const std::uint32_t rate : {2, 3, 5}) {
      std::vector<Sighting> classes;
      state().rate = rate;
      for (state().offset = 0; state().offset < rate; ++state().offset) classes.push_back(watch(run)[site]);
      compare(site, full, classes);
    }
    state().site = -1;
  }
}

/// The body of a probe's main(). Its last row tells the compiler that nothing was cut short.
inline int run(const char* output, const std::function<void()>& exercise) {
  state().output = std::fopen(output, "w");
  if (state().output == nullptr) return 1;
  try {
    exercise();

  } catch (const std::exception& error) {
    std::fprintf(stderr, "it threw: %s\n", error.what());
    return 1;
  }
  record("end", {});
  return std::fclose(state().output) == 0 ? 0 : 1;
}

}  // namespace approxgen::approx::probe
