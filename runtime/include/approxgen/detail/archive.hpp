// Turns a program's values, messages and aggregators into bytes and back, for other ranks and for
// checkpoints. One function serves both directions. A type that cannot travel still compiles, and is refused
// when it is asked to.
#pragma once

#include <cstring>
#include <span>
#include <typeinfo>

#include <approxgen/detail/buffer.hpp>
#include <approxgen/detail/fields.hpp>

namespace approxgen::detail {

/// Holds what received spans and string views point to.
class ViewPool;

class Archive {
 public:
  /// Appends to `bytes`.
  explicit Archive(Buffer<char>& bytes) : written_(&bytes) {}
  Archive(std::span<const char> bytes, ViewPool* views) : unread_(bytes), views_(views) {}
  /// Writes to `scratch`, and also tries the elements that empty containers might come to hold.
  static Archive probe(Buffer<char>& scratch);

  bool reading() const { return written_ == nullptr; }
  bool at_end() const { return unread_.empty(); }
  bool saw_view() const { return saw_view_; }

  /// Writes the objects, or reads into them. A class with private members takes part by declaring
  /// `void serialize(auto& archive) { archive(first_, second_); }`.
  template <class... T>
  void operator()(T&... objects) {
    (carry(objects), ...);
  }

  /// Writes a length and returns it, or returns the one read.
  std::size_t length(std::size_t written);
  /// The next bytes, to be filled or read. Throws Error if too few are left to read.
  char* advance(std::size_t bytes);
  void raw(void* data, std::size_t bytes);

  /// Carries `items[index]` for each index.
  template <class T>
  void select(T* items, std::span<const std::uint32_t> indices) {
    if constexpr (std::is_empty_v<T>) {
      return;
    } else if constexpr (is_plain<T>()) {
      char* next = advance(indices.size() * sizeof(T));
      const bool reads = reading();
      for (const std::uint32_t index : indices) {
        void* const item = items + index;
        std::memcpy(reads ? item : next, reads ? next : item, sizeof(T));
        next += sizeof(T);
      }
    } else {
      for (const std::uint32_t index : indices) carry(items[index]);
    }
  }

 private:
  template <class T>
  using ElementOf = std::remove_cvref_t<decltype(*std::begin(std::declval<T&>()))>;

  struct AreFieldsPlain {
    template <class... Fields>
    auto operator()(const Fields&... /*fields*/) const {
      return std::bool_constant<(is_plain<Fields>() && ...)>{};
    }
  };

  /// Whether a copy of the bytes means the same in another process, as far as can be seen.
  template <class T>
  static constexpr bool is_plain() {
    if constexpr (!std::is_trivially_copyable_v<T> || std::is_pointer_v<T> ||
                  std::ranges::enable_borrowed_range<T> ||
                  requires(T& object, Archive& archive) { object.serialize(archive); }) {
      return false;
    } else if constexpr (Range<T>) {
      return is_plain<ElementOf<T>>();
    } else if constexpr (requires(T& object) { object.has_value() ? &*object : nullptr; }) {
      return is_plain<std::remove_cvref_t<decltype(*std::declval<T&>())>>();
    } else if constexpr (requires { std::tuple_size<T>::value; }) {
      return false;
    } else if constexpr (field_count<T>() > 0) {
      return decltype(with_fields(std::declval<const T&>(), AreFieldsPlain{}))::value;
    } else {
      return true;
    }
  }

  template <class T>
  void carry(T& object) {
    if constexpr (requires { object.serialize(*this); }) {
      object.serialize(*this);
    } else if constexpr (std::is_empty_v<T>) {
      return;
    } else if constexpr (is_plain<T>()) {
      raw(&object, sizeof(T));
    } else if constexpr (std::ranges::enable_borrowed_range<T>) {
      carry_view(object);
    } else if constexpr (requires { object.resize(object.rows(), object.cols()), object.data()[0] = {}; }) {
      const auto rows = static_cast<decltype(object.rows())>(length(static_cast<std::size_t>(object.rows())));
      const auto cols = static_cast<decltype(object.cols())>(length(static_cast<std::size_t>(object.cols())));
      if (reading()) object.resize(rows, cols);
      for (decltype(object.size()) i = 0; i < object.size(); ++i) carry(object.data()[i]);
    } else if constexpr (Range<T>) {
      carry_range(object);
    } else if constexpr (requires { object.has_value(), object.reset(), object.emplace(); }) {
      const bool present = length(object.has_value() ? 1 : 0) != 0;
      if (reading()) object.reset();
      if (reading() && present) object.emplace();
      present ? carry_part(*object) : try_one<std::remove_cvref_t<decltype(*object)>>();
    } else if constexpr (requires { std::tuple_size<T>::value; }) {
      [&]<std::size_t... Index>(std::index_sequence<Index...>) {
        using std::get;
        (carry_part(get<Index>(object)), ...);
      }(std::make_index_sequence<std::tuple_size<T>::value>{});
    } else if constexpr (field_count<T>() > 0) {
      with_fields(std::as_const(object), [&](const auto&... fields) {
        // A bit-field arrives here as a copy, which could not be read into.
        if (!(lies_in(static_cast<const void*>(&fields), &object, sizeof(T)) && ...)) refuse(typeid(T));
        (carry_part(fields), ...);
      });
    } else {
      refuse(typeid(T));
    }
  }

  template <class T>
  void carry_part(const T& part) {
    carry(const_cast<T&>(part));
  }

  template <class T>
  void carry_view(T& view) {
    using Element = ElementOf<T>;
    if constexpr (is_plain<Element>() && requires(const Element* first) { view = T(first, view.size()); }) {
      const std::size_t size = length(view.size());
      view = T(static_cast<const Element*>(viewed(view.data(), size * sizeof(Element))), size);
    } else {
      refuse(typeid(T));
    }
  }

  template <class T>
  void carry_range(T& range) {
    using Element = ElementOf<T>;
    if constexpr (std::is_array_v<T> || requires { std::tuple_size<T>::value; }) {
      for (auto& element : range) carry(element);
    } else if constexpr (!std::is_default_constructible_v<Element>) {
      refuse(typeid(T));
    } else if constexpr (requires { range.resize(range.size()), range.data(); }) {
      const std::size_t size = length(range.size());
      if (reading()) range.resize(size);
      if constexpr (is_plain<Element>()) {
        raw(range.data(), size * sizeof(Element));
      } else {
        for (auto& element : range) carry(element);
        try_one<Element>();
      }
    } else if constexpr (requires { range.clear(), range.insert(range.end(), typename T::value_type()); }) {
      using Item = typename T::value_type;
      const std::size_t size = length(static_cast<std::size_t>(std::distance(range.begin(), range.end())));
      try_one<Item>();
      if (reading()) range.clear();
      for (const Item& item : std::as_const(range)) carry_part(item);
      for (std::size_t i = 0; reading() && i < size; ++i) {
        Item item{};
        carry(item);
        range.insert(range.end(), std::move(item));
      }
    } else {
      refuse(typeid(T));
    }
  }

  template <class T>
  void try_one() {
    if (probe_depth_ == 0) return;
    --probe_depth_;
    T specimen = T();
    carry(specimen);
    ++probe_depth_;
  }

  /// Writes the bytes and returns `data`, or returns a lasting copy of the bytes read.
  const void* viewed(const void* data, std::size_t bytes);
  static bool lies_in(const void* part, const void* whole, std::size_t bytes);
  [[noreturn]] static void refuse(const std::type_info& type);

  Buffer<char>* written_ = nullptr;
  std::span<const char> unread_;
  ViewPool* views_ = nullptr;
  int probe_depth_ = 0;
  bool saw_view_ = false;
};

}  // namespace approxgen::detail
