// Calls a plain function on generated arguments, for calibration.
#pragma once

#include <memory>
#include <span>
#include <tuple>

#include <approxgen/approx/probe.hpp>
#include <approxgen/random.hpp>

namespace approxgen::approx::probe {

/// An inner container has this length, and an integer is below it, so that one can index the other.
inline constexpr std::size_t inner_length = 12;

template <class T>
void generate(T& value, std::size_t length, Random& random) {
  if constexpr (std::is_floating_point_v<T>) {
    value = static_cast<T>(0.25 + random.uniform());
  } else if constexpr (std::is_same_v<T, bool>) {
    value = random.below(2) == 1;
  } else if constexpr (std::is_integral_v<T>) {
    value = static_cast<T>(1 + random.below(inner_length - 1));
  } else if constexpr (detail::Matrix<T>) {
    for (decltype(value.size()) i = 0; i < value.size(); ++i) generate(value.data()[i], inner_length, random);
  } else if constexpr (detail::Range<T>) {
    if constexpr (requires { value.resize(length); }) value.resize(length);
    for (auto& element : value) generate(element, inner_length, random);
  } else if constexpr (requires { value.first, value.second; }) {
    generate(value.first, length, random);
    generate(value.second, length, random);
  } else if constexpr (detail::field_count<T>() > 0) {
    detail::with_fields(value, [&](auto&... fields) { (generate(fields, length, random), ...); });
  }
}

template <class T>
struct Storage {
  using type = T;
};
template <class T>
struct Storage<T*> {
  using type = std::vector<std::remove_const_t<T>>;
};
template <class T>
struct Storage<std::span<T>> : Storage<T*> {};

/// `counted` says that a pointer is among the parameters, so that an integer is taken to be its length.
template <class Parameter>
struct Argument {
  using Plain = std::remove_cvref_t<Parameter>;

  Argument(std::size_t length, bool counted, Random& random) {
    generate(held, length, random);
    if constexpr (std::is_integral_v<Plain> && !std::is_same_v<Plain, bool>)
      held = static_cast<Plain>(counted ? length : 3);
  }

  decltype(auto) pass() {
    if constexpr (std::is_pointer_v<Plain>) {
      return held.data();
    } else if constexpr (!std::is_same_v<Plain, typename Storage<Plain>::type>) {
      return Plain(held);
    } else {
      return static_cast<std::conditional_t<std::is_lvalue_reference_v<Parameter>, Plain&, Plain&&>>(held);
    }
  }
  void append_output(std::vector<double>& numbers) const {
    if constexpr (std::is_same_v<Parameter, Plain&>) append_numbers(held, numbers);
  }

  typename Storage<Plain>::type held{};
};

template <class... Parameters, class Function>
void exercise_function(Function function) {
  constexpr int calls = 24;
  [[maybe_unused]] constexpr bool counted = (std::is_pointer_v<Parameters> || ...);
  for (int call = 0; call < calls; ++call) {
    const auto run = [&] {
      Random random(call);
      [[maybe_unused]] const std::size_t length = 30 + random.below(60);
      std::tuple<Argument<Parameters>...> arguments{Argument<Parameters>(length, counted, random)...};
      std::vector<double> numbers;
      std::apply(
          [&](auto&... each) {
            if constexpr (std::is_void_v<decltype(function(each.pass()...))>) {
              function(each.pass()...);
              (each.append_output(numbers), ...);
            } else {
              append_numbers(function(each.pass()...), numbers);
            }
          },
          arguments);
      return numbers;
    };
    trial(run);
  }
}

}  // namespace approxgen::approx::probe
