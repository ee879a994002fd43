import { Tabs } from "../widgets/page";

export function VerifyTabs({ current }: { current: string }) {
  const links: [string, string][] = [
    ["verify", "From files"],
    ["numbers", "From numbers alone"],
  ];
  return <Tabs label="Ways to verify" links={links} current={current} />;
}
