declare module "iconv-lite/encodings/*" {
  const pages: import("./platform-web.ts").CodePages;
  export default pages;
}
