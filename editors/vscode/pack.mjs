// Bundles the extension and writes cocors.vsix, which is a zip file with two manifests of its own.

import { readFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { strToU8, zipSync } from "fflate";

/** @type {{ name: string, version: string, publisher: string, description: string, engines: { vscode: string } }} */
const { name, version, publisher, description, engines } = JSON.parse(readFileSync("package.json", "utf8"));

const manifest = `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
    <DisplayName>${name}</DisplayName>
    <Description>${description}</Description>
    <Properties><Property Id="Microsoft.VisualStudio.Code.Engine" Value="${engines.vscode}"/></Properties>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets><Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/></Assets>
</PackageManifest>
`;
const contentTypes = `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
  <Default Extension=".js" ContentType="application/javascript"/>
  <Default Extension=".json" ContentType="application/json"/>
  <Default Extension=".vsixmanifest" ContentType="text/xml"/>
</Types>
`;

const [bundle] = buildSync({
  entryPoints: ["src/extension.ts"],
  bundle: true,
  platform: "node",
  external: ["vscode"],
  write: false,
}).outputFiles;
const copied = ["package.json", "language-configuration.json", "syntaxes/cocol.tmLanguage.json"];
const files = {
  "extension.vsixmanifest": strToU8(manifest),
  "[Content_Types].xml": strToU8(contentTypes),
  "extension/out/extension.js": bundle.contents,
  ...Object.fromEntries(copied.map((path) => [`extension/${path}`, readFileSync(path)])),
};
// With a fixed date, the same sources give the same bytes.
writeFileSync("cocors.vsix", zipSync(files, { mtime: new Date(2000, 0) }));
