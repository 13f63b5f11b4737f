#include <pugixml.hpp>

int main(int, char** arguments) {
  pugi::xml_document document;
  return document.load_file(arguments[1]) ? 0 : 1;
}
