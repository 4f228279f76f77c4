var Z=class extends Error{},te=globalThis;async function ue({model:t,host:e}){let n=t.get("_shared"),s=n?await e.getModel(n):t,a=new Blob([await We(s)]).stream(),
r=new Response(a.pipeThrough(new DecompressionStream("gzip"))),{runtime:d,failure:i,charts:l,themes:c}=await r.json();if(i&&!te.doraVegaEmbed)throw new Z(i);return te.
doraVegaEmbed??=Fe(d),{embed:await te.doraVegaEmbed,charts:l,themes:c}}function We(t){let e=t.get("_packed");return e?.byteLength?e:new Promise(n=>{let s=(a,r=[])=>{
t.off("msg:custom",s),n(r[0])};t.on("msg:custom",s),t.send({})})}async function Fe(t){let e=URL.createObjectURL(new Blob([t],{type:"text/javascript"}));try{await import(e)}finally{
URL.revokeObjectURL(e)}if(!te.vegaEmbed)throw new Error("The Vega runtime did not load.");return te.vegaEmbed}function o(t,e={},...n){let s=document.createElement(t);for(let[a,r]of Object.entries(e))s.setAttribute(a,`${r}`);return s.append(...n),s}function _(t,e,n={}){let s=o(
"button",{type:"button",...n},t);return s.addEventListener("click",e),s}function z(t,e,n){let s=o("select",{"aria-label":t});return K(s,e),s.addEventListener("c\
hange",()=>n(s.value)),s}function K(t,e){t.replaceChildren(...e.map(([n,s])=>o("option",{value:n},s)))}function j(t,...e){return o("label",{class:"dora-field"},
o("span",{},t),...e)}function V(t,e){return o("span",{class:"dora-term",...{tabindex:0,"data-meaning":e,"aria-description":e}},t)}function F(t,e,n=()=>{}){let s=d=>{
e.hidden=!d,r.ariaExpanded=`${d}`},r=_(t,()=>{s(!!e.hidden),n()},{class:"dora-quiet dora-disclosure"});return s(!1),{toggle:r,show:s}}function U(t,e,n,...s){let a=o(
"div",{class:"dora-title",role:"heading","aria-level":3},e),r=o("div",{class:"dora-hint"},n);return o("section",{class:`dora-panel dora-${t}`},a,r,...s)}function f(t,e){
t.textContent!==e&&(t.textContent=e)}function B(t){let e;return n=>{let s=JSON.stringify(n);s!==e&&(e=s,t(n))}}function W(t,e){let n=t.querySelector(":focus")?.
dataset.key;t.replaceChildren(...e),se(t,n)?.focus()}function se(t,e){return t.querySelector(`[data-key="${e}"]`)}var Ge=8;function me(t){t.addEventListener("po\
interdown",e=>{let n=e.target instanceof Element&&e.target.closest("button");if(!n)return;n.setPointerCapture(e.pointerId);let s=({clientX:r,clientY:d})=>{Math.
hypot(r-e.clientX,d-e.clientY)>Ge&&n.releasePointerCapture(e.pointerId)},a=()=>n.removeEventListener("pointermove",s);n.addEventListener("pointermove",s),n.addEventListener(
"lostpointercapture",a,{once:!0})})}var Je=["_offer","_receipt","_setup","_frame","_answer","_sizes","_histogram","_detail","_significance"],Ye=1500,Qe=5e3,Xe=2e3,oe=class{constructor(e,n){this.model=
e;this.signal=n;for(let a of Je)this.listen(`change:${a}`,()=>this.heard());this.listen("change:_frame",()=>this.redraw()),this.listen("change:_receipt",()=>this.
redraw()),this.onReply(a=>{this.heard(),a.type==="polled"&&(this.polling=!1)}),this.listen("change:_frame",()=>this.reportAlive());let s=setInterval(()=>{this.reportAlive(),
this.pollIfQuiet()},250);n.addEventListener("abort",()=>clearInterval(s))}model;signal;silent=!1;unanswered=[];frameWatchers=[];pushedAt=performance.now();heardAt=performance.
now();polling=!1;aliveAt=-1/0;get(e){return this.model.get(e)}watch(e,n){let s=()=>n(this.get(e));e==="_frame"||e==="_receipt"?this.frameWatchers.push(s):this.listen(
`change:${e}`,s),s()}send(e,n=[]){let s=Math.max(this.get("_receipt").handled,this.unanswered.at(-1)?.id??0)+1;this.expecting()||(this.pushedAt=this.heardAt=performance.
now()),this.unanswered.push({...e,id:s}),this.model.send({...e,id:s,search:this.get("_setup")?.search},void 0,n),this.redraw()}tell(e){try{this.model.send(e)}catch{}}onReply(e){
this.listen("msg:custom",e)}pending(...e){return this.unanswered.findLast(s=>e.includes(s.type))}selected(){return this.pending("select")?.set??this.get("_frame").
selected}onRefusal(e){let n=B(s=>s&&e());this.watch("_receipt",({refusal:s,handled:a})=>n(s?a:0))}redraw(){let{handled:e}=this.get("_receipt");this.unanswered=this.
unanswered.filter(n=>n.id>e);for(let n of this.frameWatchers)n()}listen(e,n){this.model.on(e,n),this.signal.addEventListener("abort",()=>this.model.off(e,n))}reportAlive(){
let e=performance.now();!this.get("_receipt").is_app||e-this.aliveAt<Xe||(this.aliveAt=e,this.tell({type:"alive"}))}heard(){this.heardAt=performance.now(),this.
polling||(this.pushedAt=this.heardAt)}expecting(){return this.unanswered.length>0||this.get("_receipt").writing||["running","compiling"].includes(this.get("_fra\
me")?.state)||this.get("_answer")?.pending||this.get("_sizes")?.pending||this.get("_detail")?.pending||this.get("_significance")?.running}pollIfQuiet(){let e=performance.
now();this.expecting()||(this.pushedAt=this.heardAt=e),!this.polling&&e-this.pushedAt>Ye&&(this.polling=!0,this.tell({type:"poll",search:this.get("_setup")?.search}));
let s=e-this.heardAt>Qe;s!==this.silent&&(this.silent=s,this.redraw())}};var Ze={unit:[t=>`Make ${t} the unit`,"Name the unit"],order:[t=>`Make ${t} the time order`,"Name the time order or the unit"],counts:[t=>`Count the rows by ${t}`,
"Name the counts"]};function fe({link:t},e,n){let s=o("div",{class:"dora-headline",role:"heading","aria-level":2});s.ariaLive="polite";let a=o("span",{class:"do\
ra-lead"}),r=o("span",{class:"dora-caveat"}),d=o("div",{class:"dora-more"}),{toggle:i}=F("More",d),l=o("div",{class:"dora-notes"}),c=o("div",{class:"dora-cautio\
ns","aria-live":"polite"}),g=B(y=>{let{columns:w,has_data:p}=t.get("_setup"),u=y.map(({text:P,option:L,column:v},S)=>{let m=o("div",{class:"dora-note dora-wrong"},
P," ");if(!L||!p)return m;let[M,H]=Ze[L],I=v===null?H:M(w[v]?.short_name??""),X=()=>v===null?n(L):t.send({type:"name",option:L,column:v});return m.append(_(I,X,
{class:"dora-link","data-key":`caution ${S}`})),m});W(c,u)}),x=B(([y,w,p])=>{let u=y.map(({text:P,column:L})=>{let v=o("div",{class:"dora-note"},P," ");if(L===null)
return v;let S=t.get("_setup").columns[L]?.role==="target",m=_(S?"Edit the classes":"Edit the cuts",()=>e(L,m),{class:"dora-link","data-key":`note ${L}`});return v.
append(m),v});if(w){let P=()=>t.send({type:"candidates",columns:[p],use:!1}),L=t.get("_setup").has_data?[_("Leave it out",P,{class:"dora-link"})]:[];u.unshift(o(
"div",{class:"dora-note dora-wrong"},w," ",...L))}W(l,u)}),A=()=>{let[y,w,p]=[t.get("_answer"),t.get("_frame"),t.get("_setup")],u=w.rows.top_sets?.[0],P=w.state===
"paused"?"Press Run to search.":"Searching…",L="It has yet to be tested against chance.";f(s,y.headline||(u?`Best so far: ${u.brief}`:P)),s.classList.toggle("\
dora-idle",!y.headline),f(a,y.headline?y.lead:u?L:""),f(r,y.headline?`${y.caveat} ${w.status.caveat}`.trim():""),g(p.likely_counts?[p.likely_counts,...y.cautions]:
y.cautions),f(d,y.more),i.hidden=!y.more;let v=p.columns.findIndex(S=>S.number===y.leaking);x([p.cautions,y.leak,v])};t.watch("_answer",A),t.watch("_frame",A);let h=o(
"div",{class:"dora-words"},s,c,a," ",r," ",i,d);return o("section",{class:"dora-answer"},h,l)}var et=90,ge=4,tt=.75,R=class{constructor(e,n,s){this.page=e;this.name=n;this.pick=s;this.el=o("div",{class:"dora-chart","data-chart":n});let a=()=>{this.redraw()},
r=new ResizeObserver(()=>{this.width=this.el.clientWidth,a()});r.observe(this.el),e.themes.addEventListener("change",a),e.signal.addEventListener("abort",()=>{r.
disconnect(),this.embedded?.finalize()})}page;name;pick;el;rows={};drawn=new Map;embedded;theme;width=0;stale=!1;drawing=!1;show(e){this.rows=e,this.redraw()}async redraw(){
if(this.stale=!0,!this.drawing){this.drawing=!0;try{let e=await this.page.assets;for(;this.stale&&this.width>0&&!this.page.signal.aborted;)this.stale=!1,await this.
draw(e)}catch(e){this.embedded=void 0;let n=e instanceof Z?e.message:`No chart: ${e}`;this.el.replaceChildren(o("div",{class:"dora-hint"},n)),e instanceof Z||console.
error(e)}finally{this.drawing=!1}}}async draw(e){let n=e.charts[this.name];if(!n)throw new Error(`Python sent no chart named ${this.name}.`);(!this.embedded||this.
theme!==this.page.themes.theme)&&(this.embedded=await this.embed(e,n));let{view:s}=this.embedded,a=!1;for(let r of n.datasets){let d=JSON.stringify(this.rows[r]??
[]);d!==this.drawn.get(r)&&(this.drawn.set(r,d),s.data(r,JSON.parse(d)),a=!0)}a&&await s.resize().runAsync(),n.stretch&&await this.fit(this.embedded,n.stretch),
(a||n.stretch)&&this.letShrink()}async embed(e,n){let s=this.theme=this.page.themes.theme;this.embedded?.finalize(),this.drawn.clear();let a=o("div",{role:"figu\
re","aria-label":n.spec.description??""});this.el.replaceChildren(a);let r=await e.embed(a,n.spec,{actions:!1,renderer:"svg",config:{...e.themes[s],background:"\
transparent",aria:!1},tooltip:{theme:s},logLevel:1});return r.view.addEventListener("pointerdown",(d,i)=>{i?.datum&&d.button===0&&this.pick?.(i.datum)}),r}letShrink(){
let e=this.el.querySelector("svg"),n=tt*Number(e?.getAttribute("width"));e&&Object.assign(e.style,{maxWidth:"100%",minWidth:`${n}px`,height:"auto"})}async fit({
view:e,vgSpec:n},s){let a=n.signals?.some(r=>r.name==="plot_width");for(let r=0;r<3;r++){let d=Number(this.el.querySelector("svg")?.getAttribute("width")),i=e.signal(
s),l=Math.max(i+this.width-ge-d,et);if(!(Math.abs(l-i)>ge))return;e.signal(s,l),a&&e.signal("plot_width",l),await e.resize().runAsync()}}};var st="The reliable score: the share of the target's uncertainty that a set removes (the whole bar), less what it would remove by chance (grey).",nt="A set has\
 a spare column if it scores as much without it. Its bar is pale if it holds a better set. Hiding such sets (padded=False) starts a new search.",ot={ArrowUp:-1,
ArrowDown:1};function we(t){let{link:e}=t,n=()=>e.get("_frame").rows.top_sets??[],s=w=>w&&e.send({type:"select",set:w}),a=o("div",{class:"dora-empty"}),r=new R(
t,"top_k",w=>s(w.set));r.el.ariaHidden="true";let d=o("div",{class:"dora-options"}),i=o("div",{class:"dora-list",tabindex:0,role:"listbox"},r.el,d);i.ariaLabel=
"Best sets. The up and down arrows choose one.";let l=`dora-set-${Math.random().toString(36).slice(2)}-`,c=()=>{let{subject:w,own_cuts:p}=e.get("_frame"),u=e.pending(
"select");if(u?!u.set||u.keep_cuts:w!=="chosen"||p)return-1;let P=`${[...e.selected()].sort((L,v)=>L-v)}`;return n().findIndex(({set:L})=>`${L}`===P)};i.addEventListener(
"keydown",w=>{let p=ot[w.key];if(!p)return;w.preventDefault();let u=c()+p;s(n()[u]?.set),r.el.querySelectorAll("[class*=listed] path")[u]?.scrollIntoView({block:"\
nearest"})});let g=B(([w,p])=>{let u=w.map(({set:P,name:L,score:v,pads:S},m)=>{let M=o("div",{class:"dora-set",role:"option",id:l+m},o("span",{class:"dora-set-n\
ame"},L),o("span",{class:"dora-set-score"},`${(100*v).toFixed(2)}%`));return M.ariaSelected=`${m===p}`,M.classList.toggle("dora-padded",S!==null),S!==null&&(M.title=
`It only adds columns to no. ${S}.`),M.addEventListener("pointerdown",()=>s(P)),M});d.replaceChildren(...u),p<0?i.removeAttribute("aria-activedescendant"):i.setAttribute(
"aria-activedescendant",l+p)});e.watch("_frame",w=>{let[p,u]=[n(),c()];i.hidden=!p.length,a.hidden=!i.hidden;let P=w.state==="done"||w.state==="error";f(a,P?"No\
 set to list.":"Sets that beat chance will be listed here."),g([p,u]),r.show({...w.rows,top_chosen:u<0?[]:[{rank:u+1}]})});let x=o("input",{type:"checkbox",role:"\
switch","aria-label":"Hide padded sets"});x.addEventListener("change",()=>e.send({type:"option",name:"padded",value:!x.checked}));let A=()=>x.checked=!e.get("_s\
etup").options.padded.value;e.watch("_setup",A),e.onRefusal(A);let h=V("",st);e.watch("_frame",({own_cuts:w})=>f(h,w?"With the search's cuts":"Bars: share expla\
ined"));let y=o("span",{class:"dora-spread"},o("label",{class:"dora-field"},x,V("Hide sets with spare columns",nt)),h);return U("best","Best sets of columns",y,
i,a)}var at="Click to add a cut; drag it or use the arrows; double-click or Delete removes it.",rt={ArrowLeft:-1,ArrowRight:1,PageDown:-5,PageUp:5},le=3;function ve({
link:t}){let e,n=[],s=new Map,a=o("div",{class:"dora-bars"}),r=o("div",{class:"dora-strip"}),d=o("div",{class:"dora-histogram"},a,r),i=o("div",{class:"dora-spre\
ad dora-hint"}),l=o("div",{class:"dora-hint"}),c=o("input",{type:"text","aria-label":"Cuts"}),g=new Map,x=()=>`${e} ${t.get("_setup").columns[e??-1]?.name}`,A,h=()=>{
e!==void 0&&(A=x(),t.send({type:"cut",column:e,text:c.value}))},y=()=>{g.set(x(),c.value),J.hidden=!1};c.addEventListener("input",y),c.addEventListener("keydown",
T=>T.key==="Enter"&&h());let w=()=>[...s.values()].sort((T,C)=>T.at-C.at),p=()=>c.value=[...new Set(w().map(({text:T})=>T))].join(", "),u=()=>{p(),y(),m()},P=T=>n[Math.
min(Math.max(Math.round(T),1),n.length-2)],L=({clientX:T})=>{let C=d.getBoundingClientRect();return P((T-C.left)/C.width*(n.length-1))};function v(T,C){s.set(T,
C),T.style.left=`${100*C.at/(n.length-1)}%`,T.ariaValueNow=`${C.at}`,T.ariaValueText=T.dataset.text=C.text}function S(T,C){v(T,C),u()}function m(){let T=[];for(let[
C,{at:q,text:O}]of[...s].sort((b,E)=>b[1].at-E[1].at)){let[b,E]=[d.clientWidth*q/(n.length-1),3.5*O.length+6],k=T.findIndex(N=>N<=b-E),$=k<0?T.length:k;$<le&&(T[$]=
b+E),C.classList.toggle("dora-crowded",$>=le),C.style.setProperty("--line-above",`${$%le}`)}d.style.setProperty("--label-lines",`${Math.max(T.length,1)}`)}new ResizeObserver(
m).observe(d);function M(T){let C=o("div",{class:"dora-cut",role:"slider",tabindex:0,"aria-label":"Cut"});C.ariaValueMax=`${n.length-1}`;let q=()=>{s.delete(C),
I.focus(),C.remove(),u()};return C.addEventListener("pointerdown",O=>C.setPointerCapture(O.pointerId)),C.addEventListener("pointermove",O=>{C.hasPointerCapture(
O.pointerId)&&S(C,L(O))}),C.addEventListener("dblclick",q),C.addEventListener("keydown",O=>{let[b,E]=[rt[O.key],s.get(C)?.at??0];if(b)S(C,P((b>0?Math.floor(E):Math.
ceil(E))+b));else if(O.key==="Delete"||O.key==="Backspace")q();else if(O.key==="Enter")h();else return;O.preventDefault()}),d.append(C),v(C,T),C}let H=T=>{M(T).
focus(),u()};for(let T of[a,r])T.addEventListener("click",C=>H(L(C)));let I=_("Add a cut",()=>{let T=[0,...w().map(({at:b})=>b),n.length-1],C=T.slice(1).map((b,E)=>[
T[E],b]),[q,O]=C.reduce((b,E)=>E[1]-E[0]>b[1]-b[0]?E:b);H(P((q+O)/2))}),X=_("Use these cuts",h,{class:"dora-primary"}),J=_("Discard",()=>{g.delete(x()),c.focus(),
Y(t.get("_histogram"))});J.title="These cuts are not in use yet. Go back to those that are.";let ne=o("div",{class:"dora-bar"},j("Cuts",c),I,J,X),G=o("div",{class:"\
dora-bins"},l,d,i,o("div",{class:"dora-hint"},at),ne);function Y(T){if(G.hidden=!T||T.column!==e||!t.get("_setup").has_data,!T||G.hidden)return;let{rows:C,hits:q}=T;
n=T.stops;let O=C.map((D,Q)=>(q[Q]??0)/(D||1)),[b,E]=[Math.max(...C),Math.max(...O)||1];a.replaceChildren(...C.map((D,Q)=>{let ce=o("div",{title:`Up to ${n[Q+1]?.
text}: ${q[Q]} of ${D} rows`});return ce.style.height=D?`max(2px, ${100*Math.sqrt(D/b)}%)`:"0",ce.style.setProperty("--score",`${100*(O[Q]??0)}%`),ce})),r.replaceChildren(
...O.map(D=>o("div",{style:`opacity: ${D/E}`}))),i.replaceChildren(...[n[0],n.at(-1)].map(D=>o("span",{},D?.text??""))),f(l,`Blue: ${T.name}. The strip shows it\
s rate. Heights are on a square-root scale.`),d.matches(":focus-within")&&c.focus();let k=g.get(x()),$=[...T.cuts,...n],N=k?.split(/[,;] /).flatMap(D=>$.find(Q=>Q.
text===D)??[]);for(let D of s.keys())D.remove();s.clear();for(let D of N??T.cuts)M(D);k===void 0?p():c.value=k,J.hidden=k===void 0,m()}return t.watch("_histogra\
m",Y),t.watch("_receipt",({refusal:T})=>{A===void 0||t.pending("cut")||(T||g.delete(A),A=void 0,Y(t.get("_histogram")))}),{el:G,show:T=>{e=T,Y(t.get("_histogram")),
t.send({type:"inspect",column:T})}}}var it=[["default","as inferred"],["category","labels"],["quantile","numbers, equal-count bins"],["uniform","numbers, equal-width bins"],["mdl","numbers, MDL bi\
ns"]];function ae(t,e,n){let s=n.treatment==="own"?[["own","your own bins"]]:[],a=z(`Treat ${n.name} as`,[...it,...s],r=>t.send({type:"treat",column:e,treatment:r}));
return a.value=n.treatment,a.dataset.key=`treat ${e}`,a.disabled=!t.get("_setup").has_data||n.role==="left out"||n.role==="named",a}function re(t,e,n){let s=o("\
input",{type:"checkbox","aria-label":`Always keep ${n.name}`});return s.dataset.key=`keep ${e}`,s.checked=n.kept,s.disabled=n.role!=="input"&&n.role!=="left out",
s.addEventListener("change",()=>t.send({type:"keep",column:e,keep:s.checked})),s}function be(t,e){let{link:n}=t,s,a=()=>{x.hidden=!0;let p=e.querySelector(".dora-picker .dora-title"),u=se(e,s?.key);(u?.offsetParent?u:p)?.focus(),n.send({type:"\
inspect",column:null}),s=void 0},r=o("span",{class:"dora-title"}),d=o("div",{class:"dora-hint"}),i=o("div",{class:"dora-bar"}),l=o("div",{class:"dora-message do\
ra-wrong"}),c=ve(t),g=o("div",{class:"dora-spread"},r,_("Close",a,{class:"dora-quiet"})),x=o("div",{class:"dora-sheet dora-card",role:"dialog",tabindex:-1,hidden:""});
x.append(g,d,i,l,c.el),x.addEventListener("keydown",p=>{p.key==="Escape"&&(p.stopPropagation(),a())});function A(){let p=s&&n.get("_setup").columns[s.place];if(!p)
return;let P=n.get("_histogram")?.from_finding?`Below are the finding's cuts, as in its tree. The search uses ${p.bins}`:p.bins;f(d,[P,p.note].filter(Boolean).join(
". "))}n.watch("_histogram",A);function h(){if(!s)return;let{place:p,name:u}=s,{columns:P,has_data:L}=n.get("_setup"),v=P[p];if(!v||v.name!==u||v.role==="named")
return a();f(r,x.ariaLabel=v.name),A();let S=v.role==="left out",m=_(S?"Use it":"Leave it out",()=>{a(),n.send({type:"candidates",columns:[p],use:S})});m.disabled=
!L;let M=o("label",{class:"dora-field"},re(n,p,v),"Always keep it"),H=j("Treat as",ae(n,p,v));W(i,v.role==="target"?[H]:[m,M,H])}let y=()=>{h(),s&&c.show(s.place)};
return n.watch("_setup",y),n.onRefusal(h),n.watch("_receipt",p=>f(l,s?p.refusal:"")),{el:x,open:(p,u)=>{s={place:p,name:n.get("_setup").columns[p]?.name,key:u.dataset.
key},x.hidden=!1,y(),x.focus({preventScroll:!0}),x.scrollIntoView({block:"nearest"})}}}function ye({link:t}){let e=o("pre",{tabindex:0}),n=o("span",{class:"dora-hint","aria-live":"polite"}),s=_("Copy again",()=>{l()}),a=_("Close",()=>{i.hidden=!0,
c.focus()}),r=_("Save the file",()=>t.send({type:"save_upload"}),{class:"dora-primary",title:"Write the uploaded file to the kernel's working folder, so that th\
is code can read it"});t.watch("_receipt",({can_save:g})=>{!g&&r.matches(":focus")&&s.focus(),r.hidden=!g});let d=o("div",{class:"dora-bar"},n,o("span",{class:"\
dora-bar"},r,s,a)),i=o("section",{class:"dora-sheet dora-code",hidden:""},e,d);async function l(){let g=t.get("_frame").code;f(e,g),i.hidden=!1;try{await navigator.
clipboard.writeText(g),f(n,"Copied.")}catch{getSelection()?.selectAllChildren(e),f(n,"This page may not use the clipboard. The code is selected: copy it.")}}let c=_(
"Copy as code",()=>{l()},{class:"dora-quiet"});return t.watch("_frame",g=>{if(i.hidden||g.code===e.textContent)return;let x=h=>h.replace(/max_expansions=\d+/,""),
A=x(g.code)===x(e.textContent??"");g.state==="running"&&A||(f(e,g.code),f(n,"This has changed since it was copied."))}),{el:i,toggle:c}}var xe=150,dt=["Column","Always keep","Type","Values or bins","Treat as"],ct="A loaded search holds only the coded table, so its columns cannot be changed.";function Ee({
link:t},e){let n=o("tbody"),s=o("div",{class:"dora-hint"}),a=o("div",{class:"dora-hint"}),r=o("input",{type:"search",placeholder:"Find a column"});r.ariaLabel="\
Find a column";let d=()=>[...t.get("_setup").columns.entries()].filter(([,p])=>p.name.toLowerCase().includes(r.value.toLowerCase())),i=(p,u)=>t.send({type:"cand\
idates",columns:p,use:u}),l=p=>i(d().map(([u])=>u),p),c=_("Use all shown",()=>l(!0)),g=_("Leave out all shown",()=>l(!1)),x=o("thead",{},o("tr",{},...dt.map(p=>o(
"th",{},p)))),A=o("section",{class:"dora-sheet dora-columns"},o("div",{class:"dora-bar"},r,c,g),s,o("div",{class:"dora-scroll"},o("table",{},x,n)),a),{toggle:h}=F(
"",A,w);function y(p,u,P){let L=o("input",{type:"checkbox","data-key":`use ${p}`});L.checked=u.role==="input",L.disabled=!P||u.role!=="input"&&u.role!=="left ou\
t",L.addEventListener("change",()=>i([p],L.checked));let v=o("label",{title:u.name},L,o("span",{},u.name)),S=_("Edit",()=>e(p,S),{class:"dora-link"});S.dataset.
key=`edit ${p}`,S.ariaLabel=`Edit the bins of ${u.name}`,S.hidden=!P||!["number","date","duration"].includes(u.type);let m=o("div",{},u.bins," ",S,o("div",{class:"\
dora-hint"},u.note)),M=[v,re(t,p,u),u.type,m,ae(t,p,u)];return o("tr",{"data-role":u.role},...M.map(H=>o("td",{},H)))}function w(){let p=t.get("_setup"),u=p.columns.
filter(m=>m.role==="input").length,P=p.columns.filter(m=>m.role!=="target"&&m.role!=="named").length;if(f(h,`Columns: ${u} of ${P}`),A.hidden)return;f(s,[p.has_data?
"Ticked columns are candidates. Any change starts a new search.":ct,...p.notes].join(" ")),c.disabled=g.disabled=!p.has_data;let v=d();W(n,v.slice(0,xe).map(([m,
M])=>y(m,M,p.has_data)));let S=v.length-xe;f(a,S>0?`${S} more match, and count as shown. Type to narrow the list.`:"")}return r.addEventListener("input",w),t.watch(
"_setup",w),t.onRefusal(w),{el:A,toggle:h}}var ie=[1,2,5,10,30,100,null],lt="α: 1 proves the list exact. At 0.8 the search ends sooner, and the last set listed scores at least 0.8 times as much as any se\
t left out.";function Te({link:t}){let e=_("Run",()=>t.send({type:"run"}),{class:"dora-run"}),n=_("Pause",()=>t.send({type:"pause"}),{class:"dora-pause"}),s=_("\
Step",()=>t.send({type:"step"}),{title:"Extend one set and show the search tree"}),a=o("div",{class:"dora-buttons",role:"group"},e,n,s),r=Le("Pace",{min:0,max:ie.
length-1},i=>t.send({type:"pace",value:ie[i]??null}));t.watch("_frame",i=>{let l=i.state==="running"||i.state==="compiling";e.classList.toggle("dora-primary",!l&&
i.state!=="done"),n.classList.toggle("dora-primary",l),a.classList.toggle("dora-idle",i.state==="done");let c=(t.pending("pace")??{value:i.pace}).value,g=ie.findIndex(
x=>x===null||c!==null&&x>=c);r.show(c!==null&&ie[g]===null?g-1:g,pt(c))});let d=o("label",{class:"dora-field dora-pace",title:"Pace"},r.input,r.output);return o(
"div",{class:"dora-bar"},a,d)}function _e({link:t}){let e=Le("Guarantee α (alpha)",{min:.01,max:1,step:.01},n=>t.send({type:"alpha",value:n}));return t.watch("\
_frame",n=>{let s=t.pending("alpha")?.value??n.alpha;e.show(s,s===1?"exact":`α = ${Number(s.toFixed(3))}`)}),o("div",{class:"dora-bar dora-steering"},j(V("Guar\
antee",lt),e.input,e.output),_("Restart",()=>t.send({type:"restart"})))}function pt(t){return t===null?"full speed":`${t} a second`}function Le(t,e,n){let s=o("\
input",{type:"range","aria-label":t,...e}),a=o("span",{class:"dora-reading","aria-hidden":"true"});return s.addEventListener("input",()=>n(s.valueAsNumber)),{input:s,
output:a,show:(d,i)=>{s.valueAsNumber!==d&&(s.valueAsNumber=d),s.setAttribute("aria-valuetext",i),f(a,i)}}}var ht={ArrowUp:-1,ArrowDown:1};function Pe(t,e,n){let s=[],a=h=>typeof h=="number"&&n(h),r=new R(t,"drivers",h=>a(h.number));r.el.ariaHidden="true";let d=new R(
t,"effects"),i=o("div",{class:"dora-options"}),l=o("div",{class:"dora-list dora-drivers",tabindex:0,role:"listbox"},r.el,i);l.ariaLabel="Drivers. The up and dow\
n arrows choose one.";let c=o("div",{class:"dora-hint"}),g=`dora-driver-${Math.random().toString(36).slice(2)}-`;l.addEventListener("keydown",h=>{let y=ht[h.key];
if(!y)return;h.preventDefault();let w=s.findIndex(({number:p})=>p===e())+y;a(s[w]?.number),r.el.querySelectorAll(".driver_lines_marks path")[w]?.scrollIntoView(
{block:"nearest"})});let x=B(h=>{let y=h.map(({number:w,name:p,figure:u,chosen:P})=>{let L={class:"dora-driver",role:"option",id:g+w},v=o("div",L,`${p}: ${u}`);
return v.ariaSelected=`${P}`,P&&l.setAttribute("aria-activedescendant",v.id),v.addEventListener("pointerdown",()=>n(w)),v});i.replaceChildren(...y)}),A=h=>{s=h.
driver_bars??[],x(s),f(c,s.length>1?`Click one of the ${s.length} drivers to see how it acts.`:""),r.show(h),d.show(h)};return{el:o("div",{class:"dora-whole"},c,
l,d.el),show:A}}var ut={finding:"The finding's core",best:"The best set, which may be chance",chosen:"Your set"};function Ce({link:t},e,n,s){let a=o("span",{class:"dora-title",
role:"heading","aria-level":3,tabindex:-1}),r=o("span",{class:"dora-chips"}),d=h=>{t.send({type:"select",set:h,keep_cuts:!0}),a.focus()},i=_("Back to the findin\
g",()=>d(null),{class:"dora-link"}),l=-1,c=_("",()=>e(l,c),{class:"dora-link dora-edit","data-key":"edit driver"}),g=o("span",{class:"dora-bar dora-driver-tools"},
c,n),x=B(([h])=>{let{columns:y}=t.get("_setup"),w=p=>{let u=y.findIndex(M=>M.number===p),P=y[u]?.name??"",L=`${P}: leave it out, keep it, or change its bins`,v=_(
y[u]?.short_name??"",()=>e(u,v),{class:"dora-chip",title:L,"data-key":`chip ${u}`});v.classList.toggle("dora-kept",y[u]?.kept);let S=h.filter(M=>M!==p),m=_("×",
()=>d(S),{"aria-label":`Drop ${P}`});return m.title="Look at the set without it",o("span",{class:"dora-pill"},v,m)};W(r,h.map(w))}),A=()=>{let[h,{driver:y},{columns:w}]=[
t.get("_frame"),t.get("_detail"),t.get("_setup")],p=t.pending("select")?.set?"chosen":h.subject,u=p==="chosen"&&h.own_cuts?", with the finding's cuts":"";f(a,t.
selected()&&!s()?ut[p]+u:"The finding"),r.hidden=s(),g.hidden=!r.hidden,y!==null&&(l=w.findIndex(({number:P})=>P===y)),c.hidden=l<0,f(c,`Edit ${w[l]?.short_name}`),
i.hidden=p!=="chosen",x([t.selected()??[],h.search])};return t.watch("_frame",A),t.watch("_detail",A),o("div",{class:"dora-bar dora-picker"},a,r,i,g)}function Se({
link:t}){let e=z("Column to add",[],()=>{}),n=_("Add",()=>{let r=[...t.selected()??[],Number(e.value)];e.value&&t.send({type:"select",set:r,keep_cuts:!0})}),s=_(
"Clear",()=>t.send({type:"select",set:[]})),a=B(([r])=>{let d=e.value,i=t.get("_setup").columns.filter(({role:l,number:c})=>l==="input"&&!r.includes(c)).map(({number:l,
name:c})=>[`${l}`,c]);K(e,[["","any column…"],...i]),i.some(([l])=>l===d)&&(e.value=d)});return t.watch("_frame",r=>a([t.selected()??[],r.search])),o("div",{class:"\
dora-bar dora-tools"},e,n,s)}var mt="Among many sets, one looks good by luck. This repeats the search on shuffled targets.";function Me(t){let{link:e}=t,n=new R(t,"significance"),s=()=>e.get(
"_significance").running,a=_("",()=>e.send({type:s()?"cancel":"test"})),r=o("progress",{"aria-label":"Shuffles searched"}),d=o("span",{class:"dora-hint"}),i=o("\
div",{class:"dora-sentence","aria-live":"polite"});e.watch("_significance",c=>{f(a,c.running?"Cancel":"Test the search"),r.hidden=d.hidden=!c.running,r.max=c.total,
r.value=c.done,f(d,`${c.done} of ${c.total} shuffles`),f(i,c.text),n.el.hidden=!c.rows.significance_bins?.length,n.show(c.rows)});let l=o("div",{class:"dora-bar"},
a,r,d);return U("significance","The whole search against chance",mt,n.el,i,l)}var Ae=[["drivers","Drivers"],["picture","Tree and segments"],["table","Table"],["rule","Rule"],["chance","Is it real?"],["columns","Each column"]],ft=[["lift",
"lift, allowing for size"],["rate","rate"],["rows","size"],["share","share of the score"],["value","value"]],gt="Each line narrows the one that it hangs from. T\
he dashes mark the whole table.",wt=-1;function ke(t,e,n){let{link:s}=t,a=()=>s.pending("view")??s.get("_detail"),r=b=>{let{tab:E,sort:k,page:$,code:N,driver:D}={
...a(),...b};s.send({type:"view",tab:E,sort:k,page:$,code:N,driver:D})},d=()=>s.get("_frame").subject==="finding",i=()=>a().tab==="drivers"&&!d()?"picture":a().
tab,l=Pe(t,()=>a().driver,b=>r({driver:b})),c=[],g=(b,E,k,$)=>{let N=new R(t,b,D=>$&&x(D[$]));return c.push(N),U(b,E,k,N.el)},x=b=>{let E=s.selected()??[];if(typeof b!=
"number")return;let k=E.filter(N=>N!==b),$=k.length<E.length?k:[...E,b];s.send({type:"select",set:$,keep_cuts:!0})},A=z("Order of the groups",ft,b=>r({sort:b,page:0})),
h=b=>()=>{let{pages:E}=s.get("_detail");r({page:(a().page+b+E)%E})},y=o("span",{class:"dora-place"}),w=o("span",{class:"dora-bar"},_("Previous",h(-1)),y,_("Next",
h(1))),p=o("div",{class:"dora-bar dora-paging"},j("Sort by",A),w),u=z("Value to show",[],b=>r({code:+b,page:0})),P=j("Show",u),L=o("code"),v=o("table",{class:"d\
ora-segments"}),S=new R(t,"rates"),m=new R(t,"contingency");c.push(S,m);let M=(...b)=>o("div",{class:"dora-flow",role:"tabpanel"},...b),H={drivers:M(l.el),picture:M(
o("div",{},S.el,o("div",{class:"dora-hint"},gt)),v),table:M(m.el),rule:M(g("rule","Each group's most likely value",o("span",{},"The rows that break it: ",L))),chance:M(
g("null","This set against chance","Its score with the target shuffled at random."),Me(t)),columns:M(Se(t),g("contributions","Columns in the set","Click a bar t\
o drop its column.","number"),g("additions","Best columns to add","Click a bar to add its column.","number"))},I=Ae.map(([b,E])=>_(E,()=>r({tab:b}),{role:"tab"})),
X=o("div",{role:"tablist"},...I);X.addEventListener("keydown",b=>{let E={ArrowLeft:-1,ArrowRight:1}[b.key],k=I.filter(N=>!N.hidden),$=E&&k.at((k.findIndex(N=>N.
ariaSelected==="true")+E)%k.length);$&&($.focus(),$.click())});let J=o("div",{class:"dora-scores","aria-live":"polite"}),ne=o("div",{class:"dora-message dora-wr\
ong"}),G=o("div",{class:"dora-sheets"},...Object.values(H)),Y=o("div",{class:"dora-empty"},"The finding will be drawn here."),he=o("div",{class:"dora-tabs"},X,P),
T=o("div",{},he,ne,J,p,Y,G),C=!1,q=()=>{let b=s.get("_detail"),E=i();T.classList.toggle("dora-wide",E==="table"||E==="rule"),G.hidden=s.selected()===null&&E!=="\
columns",Y.hidden=!G.hidden,J.hidden=E==="drivers"||E==="picture"||E==="table";let k=s.get("_frame").subject==="finding"?"result.finding().dependency":"selected";
f(L,`explorer.${k}.exceptions()`),T.ariaBusy=`${b.pending||s.pending("view","select")!==void 0}`,Ae.forEach(([$],N)=>{H[$].hidden=$!==E,I[N]?.toggleAttribute("h\
idden",$==="drivers"&&!d()),I[N]?.setAttribute("aria-selected",`${$===E}`),I[N]?.setAttribute("tabindex",$===E?"0":"-1")}),p.hidden=G.hidden||E!=="table"&&E!=="\
rule",P.hidden=G.hidden||E==="chance"||E==="columns"||E==="drivers"&&C};s.watch("_setup",({classes:b})=>K(u,b.map(([E,k])=>[`${E}`,k]))),s.watch("_frame",q),s.watch(
"_detail",b=>{if(b.rows.effect_levels&&(C=b.followed===wt),q(),b.pending)return;f(J,b.scores),f(ne,b.error),f(y,`page ${(b.page+1).toLocaleString("en")} of ${b.
pages.toLocaleString("en")}`),w.hidden=b.pages<2,A.value=b.sort,u.value=`${b.followed}`;let E=(b.rows.segments??[]).map(({cells:k},$)=>o("tr",{},...k.map(N=>o($?
"td":"th",{},N))));v.replaceChildren(...E),l.show(b.rows);for(let k of c)k.show(b.rows)});let O=Ce(t,e,n,()=>i()==="drivers");return o("section",{class:"dora-de\
tail"},O,T)}var pe={report:{text:"Report",name:"report.html",type:"text/html"},model:{text:"Download the model",name:"model.json",type:"application/json"}};function $e({link:t}){
let e=o("div",{class:"dora-message dora-wrong","aria-live":"polite"}),n=[],s=!1,a=[],r=i=>()=>{n.includes(i)||(n.length||t.send({type:i}),n.push(i),f(d[i],"Writ\
ing…"))},d={report:_(pe.report.text,r("report"),{class:"dora-quiet",title:"Download the finding as one HTML file"}),model:_(pe.model.text,r("model"),{class:"d\
ora-link",title:"The drivers' fitted effects as JSON, which dora.Model.from_json opens"})};return t.watch("_receipt",({writing:i})=>{!n.length||s||i||t.pending(
"report","model")||(s=!0,a=[],t.tell({type:"fetch"}))}),t.onReply((i,[l])=>{if(!s||(i.type==="file_part"&&a.push(l),i.type!=="fetched"))return;let c=n.shift();n[0]&&
t.send({type:n[0]}),s=!1;let{text:g,name:x,type:A}=pe[c];if(f(d[c],g),f(e,i.error),i.error)return;let h=URL.createObjectURL(new Blob(a,{type:A}));o("a",{href:h,
download:x}).click(),setTimeout(()=>URL.revokeObjectURL(h),6e4)}),{el:e,toggle:d.report,model:d.model}}var Re=256e3;function He({link:t}){let e=o("section",{class:"dora-sheet dora-chooser"}),{toggle:n,show:s}=F("Table",e),a=t.get("_offer");if(n.hidden=!a,!a)return{
el:e,toggle:n};let r=a.examples.map(([v,S,m])=>{let M=_("",()=>t.send({type:"example",name:v}),{class:"dora-example"});return M.append(o("strong",{},S),o("span",
{class:"dora-hint"},m)),M}),d=`${a.most_bytes/1e6} MB`,i=o("input",{type:"file","aria-label":"Your own file"}),l=o("div",{class:"dora-message dora-wrong","aria-\
live":"polite"}),c=!1;i.addEventListener("change",async()=>{let v=i.files?.[0];if(!v)return;let{name:S,size:m}=v;c=!1,f(l,m>a.most_bytes?`${S} is larger than ${d}\
. Put it beside the notebook, and call explore(path, target).`:"");try{let H=m>a.most_bytes?null:await v.arrayBuffer();for(let I=0;H&&I<Math.max(m,1);I+=Re)t.send(
{type:"upload",name:S,size:m,start:I},[H.slice(I,I+Re)])}catch(H){f(l,`The browser could not read ${S}. ${H}`)}c=l.textContent!=="",u(),i.value=""});let g=o("st\
rong"),x=z("Column to explain",[],()=>{}),h=_("Search",()=>t.send({type:"open",column:+x.value}),{class:"dora-primary"}),y=o("div",{class:"dora-bar"},g,j("Colum\
n to explain",x),h),w=o("div",{class:"dora-hint"}),p=o("div",{class:"dora-hint","aria-live":"polite"});function u(){let v=t.get("_offer")?.file&&!c&&!t.pending(
"upload");y.hidden=w.hidden=!v}t.watch("_offer",v=>{v&&(u(),f(g,v.file),f(w,v.notes.join(" ")),K(x,v.columns.map((S,m)=>[`${m}`,S])),x.value=`${v.target}`)});let P=B(
v=>s(!v));t.watch("_receipt",()=>{u(),f(p,t.pending("upload","example","open")?"Reading…":""),P(t.get("_frame")?.search??0)});let L=`CSV, Excel, SPSS, Stata, \
Parquet, JSON and more, up to ${d}. It goes to the notebook's kernel only.`;return e.append(o("div",{class:"dora-headline"},"Which columns of a table determine \
another?"),o("div",{class:"dora-title"},"Try an example"),o("div",{class:"dora-examples"},...r),o("div",{class:"dora-title"},"Or use your own file"),o("div",{class:"\
dora-bar"},i,o("span",{class:"dora-hint"},L)),l,y,w,p),{el:e,toggle:n}}var vt=[["unit","Unit","Rows that agree on this column are one person, shop or machine. Tests count units."],["order","Time order","This column puts the rows, o\
r each unit's rows, in time. Tests allow for that."],["counts","Counts","Each row stands for as many cases as this column of whole numbers says."]];function Ie(t){
return vt.map(([e,n,s])=>{let a=z(n,[],d=>{d!=="several"&&t.send({type:"name",option:e,column:d?+d:null})});a.dataset.key=`name ${e}`;let r=({columns:d,named:i,
has_data:l})=>{let c=i[e],g=[["",l?"none":"as it was saved"]];c.length>1&&g.push(["several",c.map(x=>d[x]?.name).join(" and ")]),d.forEach(({name:x,role:A},h)=>A!==
"target"&&g.push([`${h}`,x])),K(a,g),a.value=c.length>1?"several":`${c[0]??""}`,a.disabled=!l};return t.watch("_setup",r),t.onRefusal(()=>r(t.get("_setup"))),j(
V(n,`${e}: ${s}`),a)})}var bt=[["fast","fast (exact)"],["paper","paper (exact)"],["beam","beam (heuristic)"]];function Oe({link:t}){let e=z("Strategy",bt,h=>t.send({type:"option",name:"\
strategy",value:h})),n=h=>{let{label:y,help:w}=t.get("_setup").options[h];return V(y,`${h}: ${w}`)},s=h=>{let{input:y,show:w}=yt(t,h,t.get("_setup").options[h].
label);return{name:h,show:w,el:j(n(h),y)}},a=s("beam_width"),r=[s("k"),s("max_size"),a],d=({options:h})=>{e.value=`${h.strategy.value}`;for(let{name:y,show:w}of r)
w(h[y].value);a.el.hidden=h.strategy.value!=="beam"};t.watch("_setup",d),t.onRefusal(()=>d(t.get("_setup")));let i=[j(n("strategy"),e),...r.map(({el:h})=>h)],l=[
Ie(t),i].map(h=>o("div",{class:"dora-bar"},...h)),c=o("section",{class:"dora-sheet"},...l),{toggle:g,show:x}=F("Options",c);return{el:c,toggle:g,ask:h=>{x(!0),se(
c,`name ${h}`)?.focus()}}}function yt(t,e,n){let s=o("input",{type:"number",min:1,step:1,"aria-label":n});e==="max_size"&&(s.placeholder="any");let a="",r=()=>{
s.value!==a&&(a=s.value,t.send({type:"option",name:e,value:a===""?null:Number(a)}))};return s.addEventListener("change",r),s.addEventListener("keydown",i=>i.key===
"Enter"&&r()),{input:s,show:i=>{s.value=a=`${i??""}`}}}function Ne({link:t}){let e=z("Target",[],a=>t.send({type:"target",column:+a})),n=o("span",{class:"dora-hint"}),s=a=>{let r=a.columns.filter(l=>l.role==="target"),
d=a.columns.map(({name:l},c)=>[`${c}`,l]),i=r.map(l=>l.name).join(" and ");K(e,r.length>1?[["-1",i],...d]:d),e.value=`${r.length>1?-1:a.columns.findIndex(l=>l===
r[0])}`,e.title=i,e.disabled=!a.has_data,f(n,a.size)};return t.watch("_setup",s),t.onRefusal(()=>s(t.get("_setup"))),o("div",{class:"dora-question"},"What deter\
mines ",e,"? ",n)}function De({link:t}){let e=_("Undo",()=>t.send({type:"undo"}),{class:"dora-quiet"});return t.watch("_receipt",({can_undo:n})=>{!n&&e.matches(
":focus")&&e.nextElementSibling.focus(),e.hidden=!n}),e}var xt="Each branch adds a column. The ringed node was just expanded. A number counts children that are not drawn one by one.",Et="The most that the set can sco\
re with any columns added.",Tt="The score that the set would reach if more columns separated the target's values perfectly in each of its groups, less what chan\
ce would give then.",_t="A tighter bound. It allows for the rows with different target values that no column which may still be added can tell apart.";function Be(t){
let e=new R(t,"tree"),n=new R(t,"expansion"),s=o("span"),a=o("span",{}," A child is pruned if no larger set below it can beat the last set listed. Its ",V("spec\
ialisation bound",Tt)," or its ",V("reach bound",_t)," shows that, or its parent's bound if that is lower."),r=o("span",{}," A child is pruned if its ",V("bound",
Et)," cannot beat the last set listed."),d=o("span",{},s,a,r);t.link.watch("_setup",({options:l})=>{a.hidden=l.strategy.value!=="fast",r.hidden=!a.hidden});let i=o(
"div",{class:"dora-steps"},U("tree","The search tree",xt,e.el),U("expansion","The last expansion",d,n.el));return t.link.watch("_frame",l=>{i.hidden=!l.step,f(s,
l.step),e.show(l.rows),n.show(l.rows)}),i}var Lt="The ceiling is the highest bound in the queue: no unseen set can score more. The goal is the k-th best score divided by α.",Pt="Open sets will be exten\
ded by one more column. Parked ones are put off, and extended only if the guarantee α is raised.";function je(t){let{link:e}=t,n=m=>m&&e.send({type:"select",set:m}),
s=new R(t,"gap"),a=new R(t,"queue_size"),r=new R(t,"queue",m=>n(m.set)),d=V("",Pt),i=o("span",{class:"dora-proof"}),l=o("span",{class:"dora-work"}),c,g=o("butto\
n",{type:"button",class:"dora-link"});g.addEventListener("click",m=>m.detail===0&&n(c)),g.addEventListener("pointerdown",()=>n(c));let x=o("span",{class:"dora-n\
ext"},o("b",{},"◇")," Most hopeful: ",g),A=V("It ends when the ceiling meets the goal.",Lt),h=(m,M)=>o("div",{},o("div",{class:"dora-hint"},m),M.el),y=[h(A,s),
h(d,a),h(x,r)],w=o("div",{class:"dora-progress"},...y),p=o("div",{},_e(t),w,Be(t)),{toggle:u,show:P}=F("The search",p),L=o("div",{class:"dora-line"},u,i,l),v=o(
"section",{class:"dora-search"},L,p),S=B(m=>P(!m||p.matches(":focus-within")));return e.watch("_frame",m=>{S(m.state==="done"&&(m.alpha===1||!m.rows.top_sets?.length)&&
!m.step),v.classList.toggle("dora-stepping",m.step!=="");let M=m.state==="running"||(m.rows.history?.length??0)>1,H=M?m.rows.queue_nodes?.find(({depth:I})=>I):void 0;
c=H?.set,g.title=`${H?.name??""}`,f(g,g.title),f(d,m.queue),f(i,m.status.proof),f(l,m.status.work),w.hidden=!M,r.el.hidden=x.hidden=!H&&m.state!=="running";for(let I of[
s,a,r])I.show(m.rows)}),v}function Ve(t){let{link:e}=t,n=i=>i&&e.send({type:"select",set:i}),s=new R(t,"sizes",i=>n(i.set)),a=o("span"),r=U("sizes","Best of each size",a,s.el);Object.assign(
s.el,{tabIndex:0,role:"group"}),s.el.ariaLabel="The best set of each size. The left and right arrows choose one.";let d=-1;return s.el.addEventListener("keydown",
i=>{let l={ArrowLeft:-1,ArrowRight:1}[i.key],c=e.get("_sizes").rows.sizes??[];l&&(i.preventDefault(),d=Math.max(0,Math.min(d+l,c.length-1)),n(c[d]?.set))}),e.watch(
"_sizes",({rows:i,error:l})=>{f(a,l),s.el.hidden=!i.sizes?.length,s.show(i)}),r}var Ct={run:"Starting…",pause:"Pausing…",step:"Stepping…"},St=["restart","undo","option","target","candidates","keep","treat","cut","name"],Mt="The kernel\
 does not answer. It is busy with a cell, or it was shut down.";function ze({link:t}){let e=o("span",{class:"dora-state",role:"status"});return t.watch("_frame",
n=>{let s=t.pending("run","pause","step"),a=t.pending(...St)?"Restarting…":s&&Ct[s.type];f(e,t.silent?"No answer":a??n.status.state),e.dataset.state=t.silent||
a?"asked":n.state}),e}function qe({link:t}){let e=o("div",{class:"dora-message",role:"alert"});return t.watch("_receipt",({refusal:n})=>{let s=t.get("_frame");f(
e,t.silent?Mt:n||(s?.message??"")),e.classList.toggle("dora-wrong",s?.state==="error"||n!=="")}),e}function Ke({link:t}){let e=o("div",{class:"dora-others dora-\
hint"}),n=B(s=>{let a=s.flatMap(({explorer:r,target:d})=>{let i=_("Stop it",()=>t.send({type:"stop_other",explorer:r}),{class:"dora-link","aria-label":`Stop the\
 other search for ${d}`,"data-key":`stop ${r}`});return[`Another explorer in this kernel is searching for what determines ${d}. `,i," "]});W(e,a)});return t.watch(
"_receipt",({others:s})=>n(s)),e}var de=class extends EventTarget{theme="light";constructor(e,n){super();let s=()=>{let r=At(e)??this.theme;r!==e.dataset.theme&&(e.dataset.theme=this.theme=r,this.
dispatchEvent(new Event("change")))};s();let a=setInterval(s,400);n.addEventListener("abort",()=>clearInterval(a))}},ee=null;function At(t){if(t.isConnected){ee??=
document.createElement("canvas").getContext("2d",{willReadFrequently:!0});for(let e=Ue(t);e&&ee;e=Ue(e)){let n=getComputedStyle(e).backgroundColor;if(n==="rgba(\
0, 0, 0, 0)")continue;ee.clearRect(0,0,1,1),ee.fillStyle=n,ee.fillRect(0,0,1,1);let[s=0,a=0,r=0,d=0]=ee.getImageData(0,0,1,1).data;if(d>127)return .3*s+.59*a+.11*
r<128?"dark":"light"}return document.body.classList.contains("vscode-dark")?"dark":"light"}}function Ue(t){let e=t.getRootNode();return t.parentElement??(e instanceof
ShadowRoot?e.host:null)}var kt=2e3;function $t(t){let{model:e,el:n,signal:s}=t,a=o("div",{class:"dora tex2jax_ignore mathjax_ignore"});a.addEventListener("keydown",c=>{let g=c.key==="E\
nter"&&c.shiftKey;c.ctrlKey||c.metaKey||g||c.key==="Escape"||c.stopPropagation()}),me(a),n.append(a),s.addEventListener("abort",()=>a.remove());let r={link:new oe(
e,s),assets:ue(t),themes:new de(a,s),signal:s},d=He(r),i=o("div",{},qe(r),Ke(r));a.append(d.el,i);let l=!1;r.link.watch("_frame",c=>{!c||l||(l=!0,Rt(a,r,d,i))})}
function Rt(t,e,n,s){let a=be(e,t),[r,d]=[Oe(e),$e(e)],i=[Ee(e,a.open),r,ye(e),d,n],l=o("div",{class:"dora-bar dora-head"},Ne(e),o("div",{class:"dora-bar"},ze(e),
Te(e)),o("div",{class:"dora-bar dora-menu"},De(e),...i.map(g=>g.toggle))),c=o("div",{class:"dora-sets"},a.el,we(e),Ve(e));t.replaceChildren(l,...i.map(g=>g.el),
s,fe(e,a.open,r.ask),o("div",{class:"dora-body"},ke(e,a.open,d.model),c,je(e)))}var Ht=()=>{let t=0;return{render(e){$t(e),t++,e.signal.addEventListener("abort",
()=>{t--,setTimeout(()=>{try{t===0&&e.model.send({type:"hidden"})}catch{}},kt)})}}},hn=Ht;export{hn as default};
