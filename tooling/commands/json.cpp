#include "tooling/commands/json.hpp"

#include <nlohmann/json.hpp>

namespace approxgen::cli {

struct Json::Node {
  nlohmann::ordered_json value = nlohmann::ordered_json::object();
};

Json::Json() : node_(std::make_unique<Node>()) {}
Json::Json(std::initializer_list<Member> members) : Json() {
  for (const auto& [key, value] : members) set(key, value);
}
Json::Json(std::nullptr_t) : Json() { node_->value = nullptr; }
Json::Json(bool value) : Json() { node_->value = value; }
Json::Json(std::int64_t value) : Json() { node_->value = value; }
Json::Json(std::uint64_t value) : Json() { node_->value = value; }
Json::Json(double value) : Json() { node_->value = value; }
Json::Json(const std::string& value) : Json() { node_->value = value; }
Json::Json(const Json& other) : node_(std::make_unique<Node>(*other.node_)) {}
Json::~Json() = default;

Json& Json::operator=(const Json& other) {
  if (this != &other) *node_ = *other.node_;
  return *this;
}

Json Json::array() {
  Json items;
  items.node_->value = nlohmann::ordered_json::array();
  return items;
}

void Json::set(const std::string& key, const Json& value) { node_->value[key] = value.node_->value; }

void Json::push(const Json& item) { node_->value.push_back(item.node_->value); }

std::string Json::text() const {
  return node_->value.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + '\n';
}

}  // namespace approxgen::cli
