// Walks the members of a user's type, so that values, messages and aggregators need no boilerplate.
#pragma once

#include <cstddef>
#include <iterator>
#include <string_view>
#include <type_traits>
#include <utility>

#include <approxgen/graph.hpp>

namespace approxgen::detail {

template <class Derived>
struct AnyBaseOf {
  template <class Base>
    requires(std::is_base_of_v<Base, Derived> && !std::is_same_v<Base, Derived>)
  operator Base() const;
};

/// The number of members of a plain struct with up to 16 and no base class; otherwise 0. Each `{}` takes
/// exactly one member, even an array.
template <class T>
constexpr int field_count() {
  // clang-format off
  if constexpr (!std::is_aggregate_v<T> || !std::is_class_v<T>) return 0;
  else if constexpr (requires { T{AnyBaseOf<T>{}}; }) return 0;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}}; }) return 0;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}}; }) return 16;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}}; }) return 15;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{},{},{},{},{},{},{}}; }) return 14;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{},{},{},{},{},{}}; }) return 13;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{},{},{},{},{}}; }) return 12;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{},{},{},{}}; }) return 11;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{},{},{}}; }) return 10;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{},{}}; }) return 9;
  else if constexpr (requires { T{{},{},{},{},{},{},{},{}}; }) return 8;
  else if constexpr (requires { T{{},{},{},{},{},{},{}}; }) return 7;
  else if constexpr (requires { T{{},{},{},{},{},{}}; }) return 6;
  else if constexpr (requires { T{{},{},{},{},{}}; }) return 5;
  else if constexpr (requires { T{{},{},{},{}}; }) return 4;
  else if constexpr (requires { T{{},{},{}}; }) return 3;
  else if constexpr (requires { T{{},{}}; }) return 2;
  else if constexpr (requires { T{{}}; }) return 1;
  else return 0;
  // clang-format on
}

/// Calls `use` with all the members of a plain struct, and returns its result.
template <class T, class Use>
auto with_fields(T& object, Use&& use) {
  constexpr int count = field_count<std::remove_const_t<T>>();
#define APPROXGEN_UNPACK(N, ...)  \
  if constexpr (count == (N)) {   \
    auto& [__VA_ARGS__] = object; \
    return use(__VA_ARGS__);      \
  }
  APPROXGEN_UNPACK(1, f1)
  APPROXGEN_UNPACK(2, f1, f2)
  APPROXGEN_UNPACK(3, f1, f2, f3)
  APPROXGEN_UNPACK(4, f1, f2, f3, f4)
  APPROXGEN_UNPACK(5, f1, f2, f3, f4, f5)
  APPROXGEN_UNPACK(6, f1, f2, f3, f4, f5, f6)
  APPROXGEN_UNPACK(7, f1, f2, f3, f4, f5, f6, f7)
  APPROXGEN_UNPACK(8, f1, f2, f3, f4, f5, f6, f7, f8)
  APPROXGEN_UNPACK(9, f1, f2, f3, f4, f5, f6, f7, f8, f9)
  APPROXGEN_UNPACK(10, f1, f2, f3, f4, f5, f6, f7, f8, f9, f10)
  APPROXGEN_UNPACK(11, f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11)
  APPROXGEN_UNPACK(12, f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11, f12)
  APPROXGEN_UNPACK(13, f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11, f12, f13)
  APPROXGEN_UNPACK(14, f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11, f12, f13, f14)
  APPROXGEN_UNPACK(15, f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11, f12, f13, f14, f15)
  APPROXGEN_UNPACK(16, f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11, f12, f13, f14, f15, f16)
#undef APPROXGEN_UNPACK
}

/// Calls `use(a.x, b.x)` for each member x.
template <class A, class B, class Use>
void zip_fields(A& a, B& b, Use&& use) {
  with_fields(a, [&](auto&... left) { with_fields(b, [&](auto&... right) { (use(left, right), ...); }); });
}

template <class T>
concept Matrix = requires(T& matrix) {
  matrix.rows();
  matrix.data()[matrix.size()];
};

template <class T>
concept Range = !Matrix<T> && requires(T& range) { std::begin(range) != std::end(range); };

/// A part of a value that cannot be looked into, such as a class with private members.
struct Opaque {};
/// Comes before the elements of a range.
struct RangeStart {};

/// Calls `use` on each number, Label and std::string_view in `object`, in order.
template <class T, class Use>
void visit_leaves(const T& object, Use&& use) {
  if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, Label>) {
    use(object);
  } else if constexpr (std::is_enum_v<T>) {
    use(static_cast<std::underlying_type_t<T>>(object));
  } else if constexpr (std::is_class_v<T> && std::is_convertible_v<const T&, std::string_view>) {
    use(std::string_view(object));
  } else if constexpr (Matrix<T>) {
    use(RangeStart{});
    for (decltype(object.size()) i = 0; i < object.size(); ++i) visit_leaves(object.data()[i], use);
  } else if constexpr (Range<const T>) {
    use(RangeStart{});
    for (const auto& element : object) visit_leaves(element, use);
  } else if constexpr (requires { object.has_value() ? &*object : nullptr; }) {
    use(RangeStart{});
    if (object.has_value()) visit_leaves(*object, use);
  } else if constexpr (requires { std::tuple_size<T>::value; }) {
    [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      using std::get;
      (visit_leaves(get<Index>(object), use), ...);
    }(std::make_index_sequence<std::tuple_size<T>::value>{});
  } else if constexpr (requires { object.test(object.count()); }) {
    for (std::size_t bit = 0; bit < object.size(); ++bit) use(object.test(bit));
  } else if constexpr (requires { object.real() + object.imag(); }) {
    use(object.real());
    use(object.imag());
  } else if constexpr (field_count<T>() > 0) {
    with_fields(object, [&](const auto&... fields) { (visit_leaves(fields, use), ...); });
  } else if constexpr (!std::is_empty_v<T>) {
    use(Opaque{});
  }
}

template <class>
inline constexpr bool never = false;

/// Calls `use(x, y...)` on the numbers at the same place in objects of one shape. `x` may be changed.
template <class T, class Use, class... Same>
void zip_numbers(Use&& use, T& target, const Same&... others) {
  if constexpr (std::is_arithmetic_v<T>) {
    use(target, others...);
  } else if constexpr (Matrix<T>) {
    for (decltype(target.size()) i = 0; i < target.size(); ++i) use(target.data()[i], others.data()[i]...);
  } else if constexpr (Range<T>) {
    for (std::size_t i = 0; i < std::size(target); ++i) zip_numbers(use, target[i], others[i]...);
  } else if constexpr (requires { target.first, target.second; }) {
    zip_numbers(use, target.first, others.first...);
    zip_numbers(use, target.second, others.second...);
  } else if constexpr (field_count<T>() > 0) {
    // A member has the same offset in every object of the type.
    const auto zip_member = [&]<class Field>(Field& field) {
      [[maybe_unused]] const auto offset = reinterpret_cast<char*>(&field) - reinterpret_cast<char*>(&target);
      zip_numbers(use, field,
                  *reinterpret_cast<const Field*>(reinterpret_cast<const char*>(&others) + offset)...);
    };
    with_fields(target, [&](auto&... fields) { (zip_member(fields), ...); });
  } else {
    static_assert(never<T>, "a sum must be a number, or a plain struct, array, vector or matrix of numbers");
  }
}

/// The bytes that a message holds beyond its own size.
template <class T>
std::size_t payload_bytes(const T& object) {
  if constexpr (Range<const T> && !std::is_aggregate_v<T> && requires { object.size(); }) {
    std::size_t bytes = object.size() * sizeof(*std::begin(object));
    if constexpr (!std::is_trivially_copyable_v<std::remove_cvref_t<decltype(*std::begin(object))>>) {
      for (const auto& element : object) bytes += payload_bytes(element);
    }
    return bytes;
  } else if constexpr (!Range<const T> && field_count<T>() > 0) {
    std::size_t bytes = 0;
    with_fields(object, [&](const auto&... fields) { bytes = (payload_bytes(fields) + ...); });
    return bytes;
  } else {
    return 0;
  }
}

/// Merges two aggregators, or two structs of them.
template <class T>
void merge_terms(T& into, const T& from) {
  if constexpr (requires { into.merge(from); }) {
    into.merge(from);
  } else if constexpr (Range<T>) {
    for (std::size_t i = 0; i < std::size(into); ++i) merge_terms(into[i], from[i]);
  } else if constexpr (field_count<T>() > 0) {
    zip_fields(into, from, [](auto& left, const auto& right) { merge_terms(left, right); });
  } else {
    static_assert(std::is_empty_v<T>,
                  "each member of Aggregates must be an aggregator, such as approxgen::Sum<double>");
  }
}

}  // namespace approxgen::detail
