export const words = (text: string): string[] => text.match(/\S+/g) ?? [];
