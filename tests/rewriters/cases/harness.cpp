// Runs each rewritten case against its original: with knobs off, on short inputs, and over many samples.
#include "harness.hpp"

#include <cmath>
#include <cstdio>
#include <cstring>

#include <approxgen/approx/context.hpp>

namespace approx = approxgen::approx;

std::vector<Case>& original_cases() {
  static std::vector<Case> cases;
  return cases;
}
std::vector<Case>& rewritten_cases() {
  static std::vector<Case> cases;
  return cases;
}
approx::Knobs& knobs_under_test() {
  static approx::Knobs knobs;
  return knobs;
}

namespace {

int failures = 0;

void require(bool holds, const Case& tested, const char* what, double got, double wanted) {
  if (!holds) std::printf("%s: %s: %.17g, but exactly %.17g\n", tested.name.c_str(), what, got, wanted);
  failures += holds ? 0 : 1;
}

/// They rise along the list, so that a sampler which favours some positions is biased.
Values messages(int count) {
  Values values;
  for (int i = 0; i < count; ++i) values.push_back(10 + 0.02 * i + std::fmod(i * 0.618034, 1.0));
  return values;
}

void check_exact(const Case& original, const Case& rewritten, const char* what, int count) {
  const double exact = original.function(messages(count));
  const double got = rewritten.function(messages(count));
  require(std::memcmp(&got, &exact, sizeof got) == 0, original, what, got, exact);
}

void check_sampled(const Case& original, const Case& rewritten) {
  const int draws = 300;
  const Values input = messages(203);
  const double exact = original.function(input);
  approx::context.counters = approx::Counters();
  double sum = 0;
  double squares = 0;
  for (int draw = 0; draw < draws; ++draw) {
    const double error = rewritten.function(input) - exact;
    sum += error;
    squares += error * error;
  }
  const double bias = sum / draws;
  const double standard_error = std::sqrt(std::fmax(squares / draws - bias * bias, 0) / draws);
  const double allowed = original.result == Result::near ? 0.1 * std::fabs(exact)
                                                         : 4.5 * standard_error + 1e-4 * std::fabs(exact);
  require(std::fabs(bias) <= allowed, original, "mean of the samples", exact + bias, exact);
  const approx::Counters& counted = approx::context.counters;
  require(counted.read > 0 && counted.read < counted.offered / 3, original, "messages read",
          double(counted.read), double(counted.offered));
  for (int count = 0; count < 12; ++count) rewritten.function(messages(count));
}

}  // namespace

int main() {
  approx::SampleKnobs& knobs = knobs_under_test().sample;
  for (std::size_t index = 0; index < original_cases().size(); ++index) {
    const Case& original = original_cases()[index];
    const Case& rewritten = rewritten_cases()[index];
    knobs = approx::SampleKnobs();
    for (int count : {0, 1, 2, 7, 203}) check_exact(original, rewritten, "with knobs off", count);
    knobs.rate = 5;
    knobs.min_degree = 1000;
    check_exact(original, rewritten, "below the degree threshold", 203);
    knobs.min_degree = 0;
    for (approx::Sampler sampler : {approx::Sampler::offset, approx::Sampler::mask}) {
      knobs.sampler = sampler;
      if (original.result == Result::unchanged) {
        check_exact(original, rewritten, "left exact", 203);
      } else {
        check_sampled(original, rewritten);
      }
    }
  }
  std::printf("%zu cases, %d failures\n", original_cases().size(), failures);
  return failures == 0 && !original_cases().empty() ? 0 : 1;
}
