// Lets one program hold the cases twice, as written and as rewritten. It compiles as C++11, as they do.
#pragma once

#include <string>
#include <vector>

#include <approxgen/approx/knobs.hpp>

using Values = std::vector<double>;

enum class Result {
  unbiased,  ///< Its mean over many samples is the exact result.
  near,      ///< It is sampled and stays near the exact result, so it is not scaled.
  unchanged
};

struct Case {
  std::string name;
  Result result;
  double (*function)(const Values&);
};

std::vector<Case>& original_cases();
std::vector<Case>& rewritten_cases();
/// Takes the place of the constant knobs, so that one build serves every sampler.
approxgen::approx::Knobs& knobs_under_test();

#define REGISTER(name, result, function) \
  const bool name##_registered = (CASES().push_back(Case{#name, Result::result, function}), true)
#define CASE(name, result) REGISTER(name, result, name::update)
