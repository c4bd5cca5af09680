// How generated code can name and copy an accumulator.
#include "rewriters/sample/reduction.hpp"

namespace approxgen::compiler {

std::string spell_place(const Source& source, const Place& place, const std::string& result) {
  if (const clang::Expr* spelled = place.spelled()) {
    const std::optional<std::string> text = source.text(spelled);
    if (text && !spelled->refersToBitField()) return *text;
  }
  if (place.steps.empty()) {
    const auto* variable = dyn_cast_or_null<clang::VarDecl>(place.variable);
    if (place.root == Place::Root::result) return result;
    const bool visible = variable != nullptr && variable->isLocalVarDeclOrParm() &&
                         !variable->isInitCapture() && !variable->isStaticLocal();
    return visible ? variable->getNameAsString() : "";
  }

  const Step& last = place.steps.back();
  const Place outer = place.prefix(place.steps.size() - 1);
  const auto* field = dyn_cast_or_null<clang::FieldDecl>(last.member);
  if (field != nullptr && outer.root == Place::Root::self && outer.steps.empty()) {
    return field->isBitField() ? "" : "this->" + field->getNameAsString();
  }
  const std::string holder = spell_place(source, outer, result);
  if (holder.empty()) return "";
  const std::string object = holder.starts_with('*') ? "(" + holder + ")" : holder;
  if (last.kind == Step::Kind::accessor) return object + "." + last.member->getNameAsString() + "()";
  if (field != nullptr && field->getAccess() == clang::AS_public && !field->isBitField() &&
      !name_of(field).empty()) {
    return object + "." + field->getNameAsString();
  }
  const std::optional<std::int64_t> index =
      last.indexed && !last.raw ? integer_constant(last.index, source.context()) : std::nullopt;
  return index ? fmt::format("{}[{}]", object, *index) : "";
}

bool is_trackable(clang::QualType type) {
  if (type.isNull()) return false;
  if (type->isConstantArrayType()) return is_trackable(type->getAsArrayTypeUnsafe()->getElementType());
  if (is_map(type)) return type_argument(type, 1)->isArithmeticType() && is_trackable(type_argument(type, 1));
  if (is_class(type, "std", {"array", "vector", "valarray", "complex"}) ||
      is_class(type, "Eigen", {"Matrix", "Array"})) {
    return !is_map(type_argument(type, 0)) && is_trackable(type_argument(type, 0));
  }
  return type->isRealFloatingType() ||
         (type->isBuiltinType() && type->isIntegerType() && !type->isBooleanType() &&
          !type->isSpecificBuiltinType(clang::BuiltinType::Int128) &&
          !type->isSpecificBuiltinType(clang::BuiltinType::UInt128));
}

}  // namespace approxgen::compiler
