// Spells the inputs of a function as 64-bit words, which memo and interp compare in full. Compiles as C++11.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <tuple>
#include <type_traits>
#include <vector>

namespace approxgen {
namespace approx {
namespace keys {

/// A container with more bytes than this makes no key, and its call runs exactly.
constexpr std::size_t max_container_bytes = 256;

/// Keeps `bits` bits of the mantissa. A value that has no more stays as it is, and any other moves to the
/// middle of its cell. So the error has no bias, and 0.99999 never becomes 1, where a function may have its
/// pole.
template <class Word, std::uint32_t Mantissa, class Real>
Real keep_bits(Real value, std::uint32_t bits) {
  if (bits == 0 || bits >= Mantissa) return value;
  Word word = 0;
  std::memcpy(&word, &value, sizeof word);
  const Word half = Word{1} << (Mantissa - bits - 1);
  const Word dropped = 2 * half - 1;
  const bool subnormal = static_cast<Word>(word << 1U) >> (Mantissa + 1) == 0;
  if ((word & dropped) != 0 && !subnormal) word = (word & ~dropped) | half;
  std::memcpy(&value, &word, sizeof word);
  return value;
}

template <class T>
void coarsen(T& /*value*/, std::uint32_t /*bits*/) {}
inline void coarsen(float& value, std::uint32_t bits) { value = keep_bits<std::uint32_t, 23>(value, bits); }
inline void coarsen(double& value, std::uint32_t bits) { value = keep_bits<std::uint64_t, 52>(value, bits); }

/// It reads bits, to hold under -ffinite-math-only.
inline bool finite(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return (bits << 1U) >> 53U != 0x7FF;
}
inline bool finite(float value) { return finite(static_cast<double>(value)); }
template <class T>
bool finite(const T& /*value*/) {
  return true;
}

/// Only containers that own their elements can be rounded: a copy of a view would write to the caller's data.
template <class T>
struct OwnsReals : std::false_type {};
template <class T, std::size_t N>
struct OwnsReals<T[N]> : std::is_floating_point<T> {};
template <class T, std::size_t N>
struct OwnsReals<std::array<T, N>> : std::is_floating_point<T> {};
template <class T, class Allocator>
struct OwnsReals<std::vector<T, Allocator>> : std::is_floating_point<T> {};

template <class T>
void round_in_place(T& value, std::uint32_t bits, std::false_type /*owns_reals*/) {
  coarsen(value, bits);
}
template <class T>
void round_in_place(T& values, std::uint32_t bits, std::true_type /*owns_reals*/) {
  for (auto& value : values) coarsen(value, bits);
}

constexpr std::size_t words_for(std::size_t bytes) { return (bytes + 7) / 8; }

template <class T, class = void>
struct IsRange : std::is_array<T> {};
template <class T>
struct IsRange<T, decltype(void(std::begin(std::declval<const T&>())))> : std::true_type {};

/// The most words that a T takes.
template <class T>
struct Width : std::integral_constant<std::size_t, IsRange<T>::value ? 1 + words_for(max_container_bytes)
                                                                     : words_for(sizeof(T))> {};
template <class T, std::size_t N>
struct Width<T[N]> : std::integral_constant<std::size_t, words_for(sizeof(T) * N)> {};
template <class T, std::size_t N>
struct Width<std::array<T, N>> : Width<T[N == 0 ? 1 : N]> {};

template <class... Parts>
struct TotalWidth : std::integral_constant<std::size_t, 0> {};
template <class First, class... Rest>
struct TotalWidth<First, Rest...>
    : std::integral_constant<std::size_t, Width<First>::value + TotalWidth<Rest...>::value> {};

/// A struct with the parts of it that a function reads.
template <class Object, class... Parts>
struct Fields {
  const Object& object;
  std::tuple<const Parts&...> parts;
};
template <class Object, class... Parts>
struct Width<Fields<Object, Parts...>> : TotalWidth<Parts...> {};

/// What a function reads besides its arguments. It is never rounded.
template <class... Parts>
struct Setting {
  std::tuple<const Parts&...> parts;
};
template <class... Parts>
struct Width<Setting<Parts...>> : TotalWidth<Parts...> {};

template <std::size_t Index = 0, class Visit, class... Parts>
typename std::enable_if<Index == sizeof...(Parts)>::type for_each(const std::tuple<Parts...>& /*parts*/,
                                                                  Visit /*visit*/) {}
template <std::size_t Index = 0, class Visit, class... Parts>
typename std::enable_if<Index != sizeof...(Parts)>::type for_each(const std::tuple<Parts...>& parts,
                                                                  Visit visit) {
  visit(std::get<Index>(parts));
  for_each<Index + 1>(parts, visit);
}

template <std::size_t Words>
class Key {
 public:
  /// False if a container was too long.
  bool complete() const { return size_ <= Words; }

  template <class T>
  void add(const T& value, std::uint32_t bits) {
    add(value, bits, IsRange<T>());
  }
  template <class T, std::size_t N>
  void add(const T (&values)[N], std::uint32_t bits) {
    pack(values, N, bits);
  }
  template <class T, std::size_t N>
  void add(const std::array<T, N>& values, std::uint32_t bits) {
    pack(values, N, bits);
  }
  template <class Object, class... Parts>
  void add(const Fields<Object, Parts...>& fields, std::uint32_t bits) {
    for_each(fields.parts, Add{*this, bits});
  }
  template <class... Parts>
  void add(const Setting<Parts...>& setting, std::uint32_t /*bits*/) {
    for_each(setting.parts, Add{*this, 0});
  }

  /// Its high bits are the well-mixed ones.
  std::uint64_t hash() const {
    std::uint64_t hash = 0;
    for (std::size_t word = 0; word < size_; ++word) {
      hash = (hash ^ words_[word]) * 0x9E3779B97F4A7C15ULL;
      hash = (hash ^ (hash >> 32U)) * 0xBF58476D1CE4E5B9ULL;
    }
    return hash;
  }

  /// For complete keys of one function, whose containers' lengths come before their elements.
  bool same_as(const std::uint64_t* words) const {
    for (std::size_t word = 0; word < size_; ++word) {
      if (words_[word] != words[word]) return false;
    }
    return true;
  }
  void copy_to(std::uint64_t* words) const {
    for (std::size_t word = 0; word < size_; ++word) words[word] = words_[word];
  }

 private:
  struct Add {
    Key& key;
    std::uint32_t bits;

    template <class T>
    void operator()(const T& part) const {
      key.add(part, bits);
    }
  };

  template <class T>
  void add(const T& value, std::uint32_t bits, std::false_type /*is_range*/) {
    if (!complete()) return;
    // Whole words are stored at once: a word read back from two smaller stores would stall.
    T copy = value;
    coarsen(copy, bits);
    std::uint64_t words[Width<T>::value] = {};
    std::memcpy(words, static_cast<const void*>(&copy), sizeof copy);
    for (const std::uint64_t word : words) words_[size_++] = word;
  }

  template <class Range>
  void add(const Range& values, std::uint32_t bits, std::true_type /*is_range*/) {
    const auto count = static_cast<std::size_t>(values.size());
    if (count * sizeof(*std::begin(values)) > max_container_bytes) size_ = Words + 1;
    if (!complete()) return;
    words_[size_++] = count;
    pack(values, count, OwnsReals<Range>::value ? bits : 0);
  }

  template <class Range>
  void pack(const Range& values, std::size_t count, std::uint32_t bits) {
    using Element = typename std::decay<decltype(*std::begin(values))>::type;
    if (!complete() || count == 0) return;
    const std::size_t words = words_for(count * sizeof(Element));
    words_[size_ + words - 1] = 0;
    auto* next = reinterpret_cast<unsigned char*>(words_ + size_);
    for (Element element : values) {
      coarsen(element, bits);
      std::memcpy(next, &element, sizeof element);
      next += sizeof element;
    }
    size_ += words;
  }

  std::size_t size_ = 0;
  std::uint64_t words_[Words + 1];
};

template <class T>
const T& whole(const T& value) {
  return value;  // NOLINT(bugprone-return-const-ref-from-parameter): it is only ever passed on.
}
template <class Object, class... Parts>
const Object& whole(const Fields<Object, Parts...>& fields) {
  return fields.object;
}

/// A copy of the argument, rounded as its key was.
template <class T>
T rounded(T value, std::uint32_t bits) {
  round_in_place(value, bits, OwnsReals<T>());
  return value;
}

/// Finds each part in a copy of its struct, at the same distance from the start.
struct RoundPart {
  const char* original;
  char* copy;
  std::uint32_t bits;

  template <class T>
  void operator()(const T& part) const {
    void* same_part = copy + (reinterpret_cast<const char*>(&part) - original);
    round_in_place(*static_cast<T*>(same_part), bits, OwnsReals<T>());
  }
};

template <class Object, class... Parts>
Object rounded(const Fields<Object, Parts...>& fields, std::uint32_t bits) {
  Object copy = fields.object;
  for_each(fields.parts,
           RoundPart{reinterpret_cast<const char*>(&fields.object), reinterpret_cast<char*>(&copy), bits});
  return copy;
}

}  // namespace keys

/// A struct argument, and every part of it that the function reads. The parts must lie inside the struct.
template <class Object, class... Parts>
keys::Fields<Object, Parts...> fields(const Object& object, const Parts&... parts) {
  return {object, std::tuple<const Parts&...>(parts...)};
}

/// The members, variables and fixed arguments that a function reads.
template <class... Parts>
keys::Setting<Parts...> setting(const Parts&... parts) {
  return {std::tuple<const Parts&...>(parts...)};
}

}  // namespace approx
}  // namespace approxgen
