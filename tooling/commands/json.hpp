// A JSON value to print. It keeps nlohmann-json, which is slow to compile, out of the commands.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace approxgen::cli {

/// `Json{{"seconds", Json{{"load", 0.5}}}, {"ids", std::vector{1, 2}}}`. Keys keep their order. A number that
/// is not finite, and an empty optional, become null.
class Json {
 public:
  using Member = std::pair<const char*, Json>;

  /// The empty object.
  Json();
  Json(std::initializer_list<Member> members);
  Json(std::nullptr_t);
  Json(bool value);
  Json(std::int64_t value);
  Json(std::uint64_t value);
  Json(double value);
  Json(const std::string& value);
  Json(const char* value) : Json(std::string(value)) {}
  template <std::signed_integral Number>
  Json(Number value) : Json(static_cast<std::int64_t>(value)) {}
  template <std::unsigned_integral Number>
  Json(Number value) : Json(static_cast<std::uint64_t>(value)) {}
  template <class T>
  Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json(nullptr)) {}
  template <class T>
  Json(const std::vector<T>& items) : Json(array()) {
    for (const T& item : items) push(item);
  }
  Json(const Json& other);
  Json& operator=(const Json& other);
  ~Json();

  static Json array();

  void set(const std::string& key, const Json& value);
  void push(const Json& item);
  /// Indented, and ended by a newline. Bytes that are not UTF-8 are replaced.
  std::string text() const;

 private:
  struct Node;
  std::unique_ptr<Node> node_;
};

}  // namespace approxgen::cli
