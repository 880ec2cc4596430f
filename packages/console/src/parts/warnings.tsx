export function Warnings({ texts = [] }: { texts?: string[] }) {
  return [...new Set(texts)].map((text) => (
    <p key={text} class="notice changed">
      Warning: {text}
    </p>
  ))
}
